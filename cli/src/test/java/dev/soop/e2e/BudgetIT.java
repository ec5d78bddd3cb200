package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Guards the speed of the benchmark's job by what a real host gets: connections, sessions, scripts and bytes. */
class BudgetIT {
    private static final String WWW = "service-definitions/site/www/";

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 1);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private final SshHosts.Host host = HOSTS.get(0);
    private Relay relay;

    /** Each session takes a round trip to open, and each script one to run. Pings of an idle shell come by the clock, and are left out. */
    private record Bill(int connections, int sessions, int scripts, long bytes) {
        void is(int sessions, int scripts, long mostBytes) {
            assertThat(this).isEqualTo(new Bill(1, sessions, scripts, bytes));
            assertThat(bytes).isBetween(mostBytes / 2, mostBytes);
        }
    }

    @BeforeEach
    void workspace() throws IOException {
        HOSTS.install(soop);
        relay = new Relay("127.0.0.1", host);
        soop.variables.put("SOOP_LEASE_SECONDS", "99999");
        soop.write(
                "environments/hosts.yaml",
                "{provider: ssh, hosts: ['127.0.0.1:%d'], ssh: {user: deploy}}".formatted(relay.port()));
        soop.write("domains/demo.yaml", "{environment: hosts, services: {site: {}}}");
        soop.write("service-definitions/site/httpd.conf", "# for {{node.address}}\nH:www\n");
        // The ready check waits by itself, so that it runs once however slow the machine is.
        soop.write("service-definitions/site/service.yaml", """
                name: site
                version: 1.0.0
                components:
                  web:
                    files: [www]
                    templates: [httpd.conf]
                    ports: {http: 8080}
                    run: busybox httpd -f -p 8080 -c httpd.conf
                    ready: {exec: "until busybox wget -qO- 127.0.0.1:8080/version; do sleep 0.05; done"}
                nodes: {web: {components: [web]}}
                smoke: [{name: serves, component: web, port: http, http: /version, contains: release}]
                """);
        soop.write(WWW + "version", "release 1");
        Random random = new Random(1);
        for (int page = 0; page < 200; page++) {
            soop.write(WWW + "pages/" + page, text(random, 1000));
        }
    }

    @AfterEach
    void closeRelay() throws IOException {
        relay.close();
    }

    @Test
    void deploysKeepToTheirRoundTripsAndBytes() throws IOException {
        byte[] jar = new byte[5_000_000];
        new Random(2).nextBytes(jar);
        Files.write(soop.workspace().resolve(WWW + "app.jar"), jar);
        // Without gzip the host would ask for the files a second time, had they been compressed.
        withoutGzip(() -> deploy().is(3, 16, 5_500_000));

        soop.write(WWW + "version", "release 2");
        deploy().is(3, 15, 80_000);
        assertThat(served()).isEqualTo("release 2");

        deploy().is(1, 4, 16_000);
    }

    @Test
    void textIsCompressedUnlessTheHostHasNoGzip() {
        Random random = new Random(3);
        soop.write(WWW + "book", text(random, 3_000_000));
        assertThat(deploy().bytes()).isLessThan(1_000_000);

        String second = text(random, 3_000_000);
        soop.write(WWW + "book", second);
        withoutGzip(() -> assertThat(deploy().bytes()).isGreaterThan(3_000_000));
        assertThat(HOSTS.sh(host, "busybox wget -qO- 127.0.0.1:8080/book | tail -c 100"))
                .isEqualTo(second.substring(second.length() - 100));
    }

    @Test
    void hostThatAllowsOneSessionAtATimeIsStillDeployed() {
        HOSTS.sshd(host, "MaxSessions 1");
        soop.run("deploy", "demo", "--accept-new-host-keys").ok();
        assertThat(served()).isEqualTo("release 1");
    }

    private Bill deploy() {
        HOSTS.sh(host, "rm -rf /tmp/heard; mkdir -m 777 /tmp/heard");
        HOSTS.sshd(host, "ForceCommand tee /tmp/heard/$$ | sh -c \"$SSH_ORIGINAL_COMMAND\"");
        int connections = relay.connections();
        long bytes = relay.sent();
        soop.run("deploy", "demo", "--accept-new-host-keys").ok();
        return new Bill(
                relay.connections() - connections,
                Integer.parseInt(HOSTS.sh(host, "ls /tmp/heard | wc -l")),
                Integer.parseInt(
                        HOSTS.sh(
                                host,
                                "cat /tmp/heard/* | grep -ac -e \"^{ soop_run 'set\" -e \"^{ soop_run 'printf\" -e 'set -- .*\\\\nset -eu'")),
                relay.sent() - bytes);
    }

    private void withoutGzip(Runnable work) {
        HOSTS.sh(host, "mv /usr/bin/gzip /usr/bin/gone");
        try {
            work.run();
        } finally {
            HOSTS.sh(host, "mv /usr/bin/gone /usr/bin/gzip");
        }
    }

    private String served() {
        return HOSTS.sh(host, "busybox wget -qO- 127.0.0.1:8080/version");
    }

    private static String text(Random random, int bytes) {
        return random.ints(bytes / 10, 0, 50)
                .mapToObj(word -> "<word " + (100 + word) + ">")
                .collect(Collectors.joining());
    }
}
