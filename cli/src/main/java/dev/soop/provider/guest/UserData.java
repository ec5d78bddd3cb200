package dev.soop.provider.guest;

import dev.soop.base.Json;
import dev.soop.base.Secret;
import dev.soop.definition.NodeId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What cloud-init does at a machine's first boot. Nothing of a service is in it. */
public record UserData(NodeId node, String login, List<String> authorizedKeys, BootKey hostKey) {
    public static final String USUAL_LOGIN = "soop-admin";

    public Secret document() {
        return document(Map.of());
    }

    /** JSON is YAML, and leaves no doubt about quoting. */
    public Secret document(Map<String, Object> more) {
        Map<String, Object> user = Map.of(
                "name",
                login,
                "shell",
                "/bin/bash",
                "sudo",
                "ALL=(ALL) NOPASSWD:ALL",
                "lock_passwd",
                true,
                "ssh_authorized_keys",
                authorizedKeys);
        Map<String, String> keys = Map.of(
                "ed25519_private", hostKey.privateHalf().reveal(),
                "ed25519_public", hostKey.publicHalf().toString());
        Map<String, Object> config = Map.of(
                "hostname",
                node.name(),
                "manage_etc_hosts",
                true,
                "users",
                List.of(user),
                "ssh_pwauth",
                false,
                "ssh_deletekeys",
                true,
                "ssh_keys",
                keys);
        Map<String, Object> whole = new TreeMap<>(config);
        whole.putAll(more);
        return new Secret("#cloud-config\n" + Json.line(whole) + "\n");
    }
}
