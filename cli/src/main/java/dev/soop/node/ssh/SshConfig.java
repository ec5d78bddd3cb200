package dev.soop.node.ssh;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.SshAddress;
import dev.soop.definition.SshSettings;
import dev.soop.node.Operator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** What the user's ssh config says about a host. OpenSSH is asked, since only it reads all of that format. */
final class SshConfig {
    private static final Path ACCOUNT_HOME = Path.of(System.getProperty("user.home"));

    private final Caller caller;
    private final SshSettings settings;
    private final Operator operator;
    private final Path file;
    private final Map<List<String>, Map<String, List<String>>> answers = new ConcurrentHashMap<>();
    private final AtomicBoolean warned = new AtomicBoolean();

    SshConfig(Caller caller, SshSettings settings, Operator operator) {
        this.caller = caller;
        this.settings = settings;
        this.operator = operator;
        this.file = Objects.requireNonNullElse(settings.config(), caller.home().resolve(".ssh/config"));
    }

    /** The values of each option, by its name in lower case. Empty where there is no config. */
    Map<String, List<String>> about(SshAddress address, boolean ownJump) throws SshException {
        if (!Files.exists(file)) {
            if (settings.config() != null) {
                throw new SshException(SshException.Kind.SETUP, "ssh.config names " + file + ", which does not exist.");
            }
            return Map.of();
        }
        Optional<Path> ssh = program();
        if (ssh.isEmpty()) {
            String problem = "reading " + file + " takes OpenSSH's ssh, which is not on the PATH";
            if (settings.config() != null) {
                throw new SshException(SshException.Kind.SETUP, problem + ". Install it, or remove ssh.config.");
            } else if (!warned.getAndSet(true)) {
                operator.warn(problem + "; going on without that file");
            }
            return Map.of();
        }
        List<String> line = commandLine(ssh.get(), address, ownJump);
        Map<String, List<String>> answer = answers.get(line);
        if (answer == null) {
            answer = ask(line, address);
            answers.put(line, answer);
        }
        return answer;
    }

    /** OpenSSH takes {@code ~} for the account's home, and soop for HOME. */
    Path path(String printed) {
        String accountFolder = ACCOUNT_HOME.resolve(".ssh") + "/";
        return caller.path(
                caller.directory(),
                printed.startsWith(accountFolder) ? "~/.ssh/" + printed.substring(accountFolder.length()) : printed);
    }

    private Optional<Path> program() {
        return Stream.of(caller.variable("PATH").orElse("/usr/bin:/bin").split(":"))
                .map(folder -> caller.directory().resolve(folder).resolve("ssh"))
                .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
                .findFirst();
    }

    private List<String> commandLine(Path ssh, SshAddress address, boolean ownJump) {
        List<String> line = new ArrayList<>(List.of(ssh.toString(), "-G", "-T"));
        // With -F the system's config is left out, so it is passed only where ssh would not find the file.
        if (!file.equals(ACCOUNT_HOME.resolve(".ssh/config"))) {
            line.addAll(List.of("-F", file.toString()));
        }
        if (address.user() != null) {
            line.addAll(List.of("-l", address.user()));
        }
        if (address.port() != null) {
            line.addAll(List.of("-p", address.port().toString()));
        }
        if (ownJump) {
            line.addAll(List.of("-o", "ProxyJump=none"));
        }
        line.addAll(List.of("--", address.host()));
        return line;
    }

    private Map<String, List<String>> ask(List<String> line, SshAddress address) throws SshException {
        try (LocalProgram ssh = LocalProgram.start(caller, line)) {
            ssh.input().close();
            String printed = Deadline.within(settings.timeout(), ssh::result);
            Map<String, List<String>> options = new HashMap<>();
            printed.lines()
                    .map(text -> text.split(" ", 2))
                    .filter(words -> words.length == 2)
                    .forEach(words -> options.computeIfAbsent(words[0], name -> new ArrayList<>())
                            .add(words[1]));
            return options;
        } catch (IOException e) {
            throw new SshException(
                    SshException.Kind.SETUP,
                    "ssh cannot apply %s to %s: %s".formatted(file, address.host(), Failure.describe(e)),
                    e);
        }
    }
}
