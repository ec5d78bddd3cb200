package dev.soop.node.ssh;

import static java.util.stream.Collectors.joining;

import dev.soop.node.Script;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A login as settings for OpenSSH that outlast this run, and so refer to no temporary file.
 *
 * @param name what the host is called in the settings
 * @param sessionAgent the agent of the user's session, whose path is left out because the next session has another
 */
public record SshExport(String name, Login login, @Nullable Path sessionAgent) {
    /** The host's section of an ssh config, and those of its jump hosts. */
    public List<String> config() {
        List<String> lines = new ArrayList<>(List.of("Host " + name));
        options().forEach(option -> lines.add("  " + option));
        jump().ifPresent(jump -> lines.add("  ProxyJump " + jump.name));
        lines.add("");
        jump().ifPresent(jump -> lines.addAll(jump.config()));
        return lines;
    }

    /** The same as arguments of ssh, quoted for a shell. */
    public String arguments() {
        List<String> options = options();
        // ssh passes no option on to a jump host, so that is reached by a command with options of its own.
        jump().ifPresent(jump -> options.add("ProxyCommand "
                + OpenSshCommand.literal("ssh " + jump.arguments() + " "
                        + Script.words(List.of("-W", "[" + login.host() + "]:" + login.port(), jump.name)))));
        return "-F /dev/null"
                + options.stream()
                        .map(option -> " -o " + Script.quoteForAnyShell(option))
                        .collect(joining());
    }

    private Optional<SshExport> jump() {
        return Optional.ofNullable(login.jump()).map(hop -> new SshExport(name + ".jump", hop, sessionAgent));
    }

    private List<String> options() {
        Login.Keys keys = login.keys();
        List<String> options = new ArrayList<>(OpenSshCommand.destination(login));
        keys.files().stream()
                .filter(Files::exists)
                .forEach(file -> options.add("IdentityFile " + OpenSshCommand.path(file)));
        if (keys.agent() != null && !keys.agent().equals(sessionAgent)) {
            options.add("IdentityAgent " + OpenSshCommand.path(keys.agent()));
        }
        options.addAll(OpenSshCommand.STRICT);
        options.addAll(hostKeys());
        if (login.jump() == null && login.proxyCommand() != null) {
            options.add("ProxyCommand " + OpenSshCommand.literal(login.proxyCommand()));
        }
        return options;
    }

    private List<String> hostKeys() {
        if (login.hostKeys() instanceof Login.Pinned pinned) {
            // An ssh config has no setting that holds a key, but it can name a command that prints one.
            String keys = pinned.keys().stream()
                    .map(key -> " " + Script.quote(OpenSshCommand.literal(name + " " + key)))
                    .collect(joining());
            return List.of(
                    "HostKeyAlias " + name,
                    "UserKnownHostsFile /dev/null",
                    "KnownHostsCommand /usr/bin/env printf '%%s\\n'" + keys);
        }
        Login.Known known = (Login.Known) login.hostKeys();
        String files = known.files().stream().map(OpenSshCommand::path).collect(joining(" "));
        return Stream.concat(
                        Stream.of("UserKnownHostsFile " + files),
                        Stream.ofNullable(known.alias()).map(alias -> "HostKeyAlias " + alias))
                .toList();
    }
}
