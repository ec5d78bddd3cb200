package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What would stop a deploy is found by plan or doctor, and a deploy names it at once. */
class UnfitHostIT {
    private static final String SITE = "service-definitions/site/service.yaml";

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 1);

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

    private void environment(String keys) {
        soop.write("environments/hosts.yaml", "{provider: ssh, " + keys.replace("HOST", "deploy@" + host) + "}");
    }

    private void planFailsAsDeployDoes(String cause) {
        Result plan = soop.run("plan", "demo");
        Result deploy = soop.run("deploy", "demo").exits(1);

        assertThat(plan.exits(1).err()).contains(cause).isEqualTo(deploy.err());
        assertThat(HOSTS.claims()).isEmpty();
    }

    @Test
    void planFailsForAPoolThatIsTooSmall() {
        soop.run("plan", "demo").ok();
        assertThat(HOSTS.sh(host, "ls /var/lib")).doesNotContain("soop");

        for (String label : List.of("size: large", "roles: [db]")) {
            environment("hosts: [{host: HOST, " + label + "}]");
            planFailsAsDeployDoes("the pool is too small");
        }
        environment("hosts: [HOST]");
        soop.edit(SITE, "[web]}", "[web], count: 2}");
        planFailsAsDeployDoes("the pool is too small");
    }

    @Test
    void planAndDoctorFailForARootThatCannotBeUsed() {
        Map.of(
                        "root: /opt/soop, ssh: {sudo: false}",
                        "cannot write to /opt",
                        "root: /etc/passwd/soop",
                        "is no folder",
                        "root: /root/soop",
                        "could not enter /root")
                .forEach((keys, cause) -> {
                    HOSTS.sh(host, "chmod 700 /root");
                    environment("hosts: [HOST], " + keys);
                    planFailsAsDeployDoes(cause);
                    assertThat(soop.run("doctor", "hosts").exits(1).all()).contains(cause);
                });
    }

    @Test
    void planFailsForADockerImageThatMayNotBePulled() {
        soop.write("environments/hosts.yaml", "{provider: docker, image: soop-rig/absent, pull: never}");

        planFailsAsDeployDoes("pull: never");
    }

    @Test
    void doctorFindsARootThatIsMountedNoexec() {
        soop.run("doctor", "hosts").ok();
        environment("hosts: [HOST], root: /dev/shm/soop");

        assertThat(soop.run("doctor", "hosts").exits(1).all()).contains("/dev/shm is mounted noexec");
    }

    @Timeout(120)
    @ParameterizedTest
    @ValueSource(
            strings = {
                "AllowTcpForwarding no",
                "DisableForwarding yes",
                "PermitOpen 127.0.0.1:9",
                "restrict",
                "no-port-forwarding"
            })
    void hostThatForwardsNothingIsFoundByDoctorAndFailsADeployAtOnce(String setting) {
        if (setting.contains(" ")) {
            HOSTS.sshd(host, setting);
        } else {
            HOSTS.sh(host, "sed -i 's/^/" + setting + " /' /home/deploy/.ssh/authorized_keys");
            soop.edit(SITE, "port: http,", "port: http, http: /,");
        }
        String name = setting.split(" ")[0];

        assertThat(soop.run("doctor", "hosts").exits(1).all()).contains(name);
        assertThat(soop.run("deploy", "demo").exits(1).err()).contains(name).doesNotContain("not ready after");
    }

    @Test
    void hostThatForwardsOnlyToItsOwnAddressIsWaitedFor() {
        HOSTS.sshd(host, "PermitOpen " + host + ":*");
        soop.edit(SITE, "exec busybox", "sleep 1; exec busybox");

        soop.run("doctor", "hosts").ok();
        soop.run("deploy", "demo").ok();
    }

    @Test
    void loginThatChattersForMegabytesIsIgnored() {
        HOSTS.sh(host, "echo 'head -c 5000000 /dev/zero >&2; head -c 5000000 /dev/zero' >/home/deploy/.bashrc");

        soop.spawn("plan", "demo").result().ok();
    }
}
