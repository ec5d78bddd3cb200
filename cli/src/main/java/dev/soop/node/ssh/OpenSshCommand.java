package dev.soop.node.ssh;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Io;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Command lines for OpenSSH's client that take the same way, keys and host keys as soop's own connection. The settings
 * go in a config file, since ssh passes no option of its command line on to a jump host.
 */
final class OpenSshCommand implements AutoCloseable {
    /** Only the host keys that the login names count, and ssh adds none. */
    static final List<String> STRICT = List.of(
            "StrictHostKeyChecking yes", "UpdateHostKeys no", "CheckHostIP no", "GlobalKnownHostsFile /dev/null");

    private final Duration timeout;
    private final List<Path> temporary = new CopyOnWriteArrayList<>();

    OpenSshCommand(Duration timeout) {
        this.timeout = timeout;
    }

    List<String> commandLine(Login login, String command, boolean tty) {
        long seconds = Math.max(1, timeout.toSeconds());
        List<String> config = new ArrayList<>(STRICT);
        config.addAll(List.of(
                "PreferredAuthentications publickey",
                "BatchMode " + (tty ? "no" : "yes"),
                "LogLevel ERROR",
                "ConnectTimeout " + seconds,
                "ServerAliveInterval " + seconds));
        Stream.iterate(login, Objects::nonNull, Login::jump).forEach(hop -> config.addAll(section(hop)));
        return List.of("ssh", "-F", write(config).toString(), tty ? "-t" : "-T", name(login), command);
    }

    private List<String> section(Login login) {
        Login.Keys keys = login.keys();
        List<String> lines = new ArrayList<>(List.of("Host " + name(login)));
        lines.addAll(destination(login));
        lines.add("UserKnownHostsFile "
                + knownHosts(login).stream().map(OpenSshCommand::path).collect(joining(" ")));
        lines.add("IdentityAgent " + (keys.agent() == null ? "none" : path(keys.agent())));
        keys.files().forEach(file -> lines.add("IdentityFile " + path(file)));
        if (login.hostKeys() instanceof Login.Known known && known.alias() != null) {
            lines.add("HostKeyAlias " + known.alias());
        }
        if (login.jump() != null) {
            lines.add("ProxyJump " + name(login.jump()));
        } else if (login.proxyCommand() != null) {
            lines.add("ProxyCommand " + literal(login.proxyCommand()));
        }
        return lines;
    }

    static List<String> destination(Login login) {
        return List.of(
                "HostName " + literal(login.host()),
                "Port " + login.port(),
                "User \"" + login.user() + '"',
                "IdentitiesOnly " + (login.keys().filesOnly() ? "yes" : "no"));
    }

    private List<Path> knownHosts(Login login) {
        return login.hostKeys() instanceof Login.Pinned pinned
                ? List.of(write(pinned.keys().stream()
                        .map(key -> login.knownAs() + " " + key)
                        .toList()))
                : ((Login.Known) login.hostKeys()).files();
    }

    private Path write(List<String> lines) {
        return Io.get("cannot write the settings for ssh", () -> {
            Path file = Files.createTempFile("soop-ssh", "");
            temporary.add(file);
            return Files.write(file, lines);
        });
    }

    private static String name(Login login) {
        return "soop-hop-" + login.hops();
    }

    static String path(Path path) {
        return '"' + literal(path.toString()).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    static String literal(String text) {
        return text.replace("%", "%%");
    }

    @Override
    public void close() {
        for (Path file : temporary) {
            try {
                Files.deleteIfExists(file);
            } catch (IOException e) {
                // It holds no secret.
            }
        }
    }
}
