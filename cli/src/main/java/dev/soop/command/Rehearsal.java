package dev.soop.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Folders;
import dev.soop.base.Json;
import dev.soop.command.output.Terminal;
import dev.soop.node.Machine;
import dev.soop.node.Operator;
import dev.soop.node.ssh.SshRehearsal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Goes through a small deploy in a temporary home. The launcher runs it once per build, so that the JVM can archive the
 * classes that a real run needs and start from that archive.
 */
public final class Rehearsal {
    private static final String SERVICE = """
            name: rehearsal
            version: 1.0.0
            config: {word: a, token: {secret: true, generate: true}, java: java, jar: soop.jar}
            components:
              app:
                templates: [{from: page, to: page}]
                files: [{from: page, to: plain}]
                ports: {http: 8080}
                public: [http]
                env:
                  WORD: "{{config.word}} {{config.token}}"
                  PORT: "{{ports.http}}"
                  JAVA: "{{config.java}}"
                  CLASSPATH: "{{config.jar}}"
                run: exec "$JAVA" -XX:TieredStopAtLevel=1 -XX:-UsePerfData dev.soop.starter.PageServer 127.0.0.1 "$PORT" page
                ready: {port: http, http: /, timeout: 20s}
                hooks: {install: "true", migrate: "true"}
            nodes: {app: {components: [app], count: 2, maxInFlight: all}}
            smoke:
              - {name: runs, component: app, exec: "true"}
              - {name: serves, component: app, port: http, http: /, contains: app}
            """;
    /** Libraries that only a server would exercise. Their classes are just loaded. */
    private static final Pattern LOADED = Pattern.compile(
            "(dev/soop|com/mongodb/(?!.*(async|netty|gridfs|crypt))|org/bson|net/schmizz/(?!.*(sftp|xfer))|com/hierynomus|org/slf4j|org/apache/hc/core5/util|org/apache/hc/core5/http/(?!.*nio)).*\\.class");

    private Rehearsal() {}

    public static void main(String[] args) throws IOException {
        Main.spareStart();
        Path jar = Path.of(System.getProperty("java.class.path")).toAbsolutePath();
        Path folder = Files.createTempDirectory("soop-rehearsal");
        write(folder.resolve("service-definitions/rehearsal/service.yaml"), SERVICE);
        write(folder.resolve("service-definitions/rehearsal/page"), "{{node.name}}");
        Map<String, String> config =
                Map.of("java", System.getProperty("java.home") + "/bin/java", "jar", jar.toString());
        write(
                folder.resolve("domains/dev.yaml"),
                "{id: 'dev-{{user}}', environment: local, services: {rehearsal: {config: " + Json.line(config) + "}}}");
        write(folder.resolve("environments/local.yaml"), "provider: local");
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.put("SOOP_HOME", folder.resolve("home").toString());
        // The user's ssh config, keys and agent stay out of it.
        variables.put("HOME", folder.toString());
        variables.remove("SSH_AUTH_SOCK");
        Caller caller = new Caller(variables, folder);
        PrintStream silence = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
        Terminal terminal = new Terminal(InputStream.nullInputStream(), silence, silence, false);
        for (String line : List.of(
                "--help",
                "validate",
                "plan dev",
                "deploy dev",
                "deploy dev --json --set rehearsal.word=b",
                "status dev",
                "destroy dev --yes")) {
            Soop.run(caller, terminal, line.split(" "));
        }
        try (ServerSocket mirror = SshRehearsal.mirror()) {
            String host = Machine.endpoint(mirror.getInetAddress().getHostAddress(), mirror.getLocalPort());
            write(
                    folder.resolve("environments/hosts.yaml"),
                    "{provider: ssh, hosts: ['" + host + "'], ssh: {user: nobody, timeout: 2s}}");
            Soop.run(caller, terminal, "deploy", "dev", "--env", "hosts");
        }
        SshRehearsal.logIn(caller, new Operator.Absent(warning -> {}));
        Folders.delete(folder);
        load(jar);
        for (Path library : Folders.list(jar.resolveSibling("lib"))) {
            load(library);
        }
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }

    private static void load(Path jar) throws IOException {
        try (ZipFile classes = new ZipFile(jar.toFile())) {
            classes.stream()
                    .map(ZipEntry::getName)
                    .filter(LOADED.asMatchPredicate())
                    .forEach(file -> {
                        try {
                            Class.forName(
                                    file.replaceFirst("\\.class$", "").replace('/', '.'),
                                    false,
                                    Rehearsal.class.getClassLoader());
                        } catch (ClassNotFoundException | LinkageError e) {
                            // It needs an optional library, so no real run loads it either.
                        }
                    });
        }
    }
}
