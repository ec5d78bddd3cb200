package dev.soop.provider.openstack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Json;
import dev.soop.definition.OpenStackSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenStackCredentialsTest {
    private static final String LAB = """
            clouds:
              lab:
                auth:
                  auth_url: https://keystone.test/identity/
                  username: ada
                  password: 0123
                  project_id: 0042
                  user_domain_name: Staff
                regions: [one, two]
                identity_api_version: 3
            """;

    @TempDir
    Path home;

    private OpenStackCredentials credentials(Map<String, String> variables) {
        Map<String, String> all = new TreeMap<>(variables);
        all.put("HOME", home.toString());
        return new OpenStackCredentials(
                new Caller(all, home), new OpenStackSettings(null, null, "private", null, null));
    }

    private OpenStackCredentials lab(String text) throws IOException {
        Files.writeString(home.resolve("clouds.yaml"), text);
        return credentials(Map.of("OS_CLOUD", "lab"));
    }

    @Test
    void digitsInCloudsYamlStayText() throws IOException {
        Files.writeString(home.resolve("secure.yaml"), "# nothing yet\n");
        OpenStackCredentials credentials = lab(LAB);
        assertThat(credentials.keystone()).isEqualTo("https://keystone.test/identity/v3");
        assertThat(Json.readObject(credentials.login().reveal())).isEqualTo(Json.readObject("""
                {"auth": {"scope": {"project": {"id": "0042"}}, "identity": {"methods": ["password"],
                  "password": {"user": {"name": "ada", "domain": {"name": "Staff"}, "password": "0123"}}}}}"""));
    }

    @Test
    void variablesGiveANamedCloudOnlyTheSecretThatItLacks() throws IOException {
        Files.writeString(home.resolve("other.yaml"), LAB.replace("      password: 0123\n", ""));
        OpenStackCredentials credentials = credentials(Map.of(
                "OS_CLOUD",
                "lab",
                "OS_CLIENT_CONFIG_FILE",
                "other.yaml",
                "OS_PASSWORD",
                "typed",
                "OS_USER_ID",
                "stale",
                "OS_COMPUTE_ENDPOINT_OVERRIDE",
                "https://stale.test"));
        assertThat(credentials.login().reveal()).contains("typed").doesNotContain("stale");
        assertThat(credentials.address("compute_endpoint_override")).isEmpty();
    }

    @Test
    void mistakesNameTheirFix() {
        assertThatThrownBy(() -> credentials(Map.of()).keystone()).hasMessageContaining("needs OS_AUTH_URL");
        assertThatThrownBy(() -> lab(LAB.replace("lab:", "labs:"))).hasMessageContaining("Did you mean \"labs\"?");
        assertThatThrownBy(() -> lab(LAB.replace("identity/", "v2.0")).keystone())
                .hasMessageContaining("needs v3");
        assertThatThrownBy(() -> lab(LAB + "    auth_type: v3oidcpassword\n").login())
                .hasMessageContaining("application credential");
        assertThatThrownBy(() -> credentials(Map.of("OS_CLOUD", "lab", "OS_CLIENT_CONFIG_FILE", "gone.yaml")))
                .hasMessageContaining("gone.yaml, which does not exist");
    }

    @Test
    void noErrorShowsAPassword() {
        for (String typed : List.of(
                "*hunter2", "!hunter2", "\"hunter2", "@hunter2", "hunter2: x", "\"\\hunter2\"", "{hunter2, hunter2}")) {
            assertThatThrownBy(() -> lab(LAB.replace("0123", typed)).login())
                    .as(typed)
                    .isInstanceOf(Failure.class)
                    .hasMessageNotContaining("unter2");
        }
        assertThatThrownBy(() -> credentials(Map.of("OS_AUTH_URL", "https://ada:hunter2@keystone.test"))
                        .keystone())
                .hasMessageContaining("no login in it")
                .hasMessageNotContaining("hunter2");
    }
}
