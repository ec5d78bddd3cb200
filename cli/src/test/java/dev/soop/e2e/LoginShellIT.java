package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.node.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoginShellIT {
    private static final String AWKWARD =
            "it's \"a\" !! !x \\ \\\\ \\' \\n %s $HOME `id` é\nsecond line\\\n" + "x'".repeat(3000);

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts("soop-rig/shells", 1);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private final SshHosts.Host host = HOSTS.get(0);

    @BeforeEach
    void workspace() {
        HOSTS.install(soop);
        soop.write("domains/demo.yaml", "{environment: hosts, services: {site: {}}}");
        soop.write("service-definitions/site/service.yaml", """
                name: site
                version: 1.0.0
                components:
                  web:
                    ports: {http: 8080}
                    run: echo "it's up!"; echo hi >index.html; exec busybox httpd -f -p 8080
                    ready: {port: http, timeout: 5m}
                nodes: {web: {components: [web]}}
                """);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/bin/bsd-csh", "/bin/tcsh", "/usr/bin/fish"})
    void everyCommandWorksThroughTheLoginShell(String shell) {
        HOSTS.sh(host, "usermod -s " + shell + " deploy");

        soop.run("doctor", "hosts").ok();
        soop.run("deploy", "demo").ok();
        assertThat(soop.run("logs", "demo").ok().out()).contains("it's up!");
        assertThat(soop.run("exec", "demo", "--", "printf", "%s\\n", AWKWARD)
                        .ok()
                        .out())
                .isEqualTo(AWKWARD + "\n");
        assertThat(soop.spawn("ssh", "demo", "--", "printf", "%s", AWKWARD)
                        .result()
                        .ok()
                        .out())
                .isEqualTo(AWKWARD);
        assertThat(soop.spawn("ssh", "demo", "--", "echo $#\nexit 7")
                        .result()
                        .exits(7)
                        .out())
                .isEqualTo("0\n");

        // As OpenSSH passes an exported ProxyCommand to the user's shell.
        String line = AWKWARD.lines().findFirst().orElseThrow().replace("é", "");
        String command = "printf %s " + Script.quoteForAnyShell(line);
        assertThat(HOSTS.sh(host, Script.words(List.of(shell, "-c", command)))).isEqualTo(line.stripTrailing());
    }

    @Test
    void proxyCommandRunsInShWhateverTheCallersShellIs() throws IOException {
        Rigs.program("busybox");
        soop.variables.put("SHELL", "/bin/false");
        Files.writeString(Path.of(soop.variables.get("HOME"), ".ssh/config"), "ProxyCommand busybox nc %h $((%p))\n");
        soop.run("deploy", "demo").ok();

        assertThat(soop.spawn("ssh", "demo", "--", "echo in").result().ok().out())
                .isEqualTo("in\n");
    }
}
