package dev.soop.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Sha256;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Guards the speed of the benchmark's job by what a real host gets: connections, sessions, scripts, processes and bytes. */
class BudgetIT {
    private static final String WWW = "service-definitions/site/www/";

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 1);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private final SshHosts.Host host = HOSTS.get(0);
    private Relay relay;

    /** Each session takes a round trip to open, and each script one to run. Pings of an idle shell come by the clock, and are left out. */
    private record Bill(int connections, int sessions, int scripts, int processes, long bytes) {
        /** Each look at something that is still starting or stopping is a process, so their number varies a little. */
        void is(int sessions, int scripts, int mostProcesses, long mostBytes) {
            assertThat(this).isEqualTo(new Bill(1, sessions, scripts, processes, bytes));
            assertThat(processes).as("processes").isBetween(mostProcesses / 2, mostProcesses);
            assertThat(bytes).as("bytes").isBetween(mostBytes / 2, mostBytes);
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
        withoutGzip(() -> deploy().is(2, 12, 260, 5_500_000));

        soop.write(WWW + "version", "release 2");
        deploy().is(1, 11, 300, 100_000);
        assertThat(served()).isEqualTo("release 2");

        deploy().is(1, 4, 80, 26_000);
    }

    @Test
    void upgradeOfManyFilesTakesNoMoreScriptsOrProcesses() {
        for (int page = 200; page < 990; page++) {
            soop.write(WWW + "pages/" + page, "page " + page);
        }
        deploy();
        soop.write(WWW + "version", "release 2");
        deploy().is(2, 11, 300, 120_000);
        assertThat(served()).isEqualTo("release 2");
    }

    @Test
    void jarWithOneChangedClassIsPatched() throws IOException {
        deploy(jar("app-1.0.jar", "short"));
        Files.delete(soop.workspace().resolve(WWW + "app-1.0.jar"));
        // The class grows, so all that follows it moves, and the jar's name has the version.
        assertThat(deploy(jar("app-1.1.jar", "much longer than before")).bytes())
                .isLessThan(400_000);
    }

    private Bill deploy(Path jar) throws IOException {
        Bill bill = deploy();
        assertThat(HOSTS.sh(host, "busybox wget -qO- 127.0.0.1:8080/" + jar.getFileName() + " | sha256sum"))
                .startsWith(Sha256.of(Files.readAllBytes(jar)));
        return bill;
    }

    /** About 10 MB. */
    private Path jar(String name, String changedClass) throws IOException {
        Path jar = soop.workspace().resolve(WWW + name);
        Random random = new Random(4);
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
            for (int number = 0; number < 1000; number++) {
                byte[] content = new byte[10_000];
                random.nextBytes(content);
                ZipEntry entry = new ZipEntry("app/Class" + number + ".class");
                entry.setTime(0);
                zip.putNextEntry(entry);
                zip.write(number == 300 ? changedClass.getBytes(UTF_8) : content);
            }
        }
        return jar;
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
        int pid = nextPid();
        soop.run("deploy", "demo", "--accept-new-host-keys").ok();
        int processes = nextPid() - pid;
        return new Bill(
                relay.connections() - connections,
                Integer.parseInt(HOSTS.sh(host, "ls /tmp/heard | wc -l")),
                Integer.parseInt(
                        HOSTS.sh(
                                host,
                                "cat /tmp/heard/* | grep -ac -e \"^{ soop_run 'set\" -e \"^{ soop_run 'printf\" -e 'set -- .*\\\\nset -eu'")),
                processes,
                relay.sent() - bytes);
    }

    private int nextPid() {
        return Integer.parseInt(HOSTS.sh(host, "echo $$"));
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
