package dev.soop.e2e;

import static dev.soop.e2e.DockerEnvironment.BARE;
import static dev.soop.e2e.DockerEnvironment.FULL;
import static dev.soop.e2e.DockerEnvironment.TINY;
import static dev.soop.e2e.DockerEnvironment.docker;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.compatibility.Build;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Services on a host where soop is root, beside other domains and other programs. */
class SharedHostIT {
    private static final String UNITS = "cd /etc/systemd/system; ls soop-*";

    @RegisterExtension
    @Order(1)
    final DockerEnvironment engine = new DockerEnvironment();

    @RegisterExtension
    @Order(2)
    final Sandbox soop = new Sandbox();

    @Test
    void domainsWithRootsOfTheirOwnNeverStopOneAnother() throws IOException {
        Build released = Build.released();
        engine.use(soop, FULL, "systemd: true\n");
        soop.run("provision", "demo").ok();
        Path key = Files.createDirectories(Path.of(soop.variables.get("HOME"), ".ssh"))
                .resolve("id_ed25519");
        engine.root(
                "echo '%s' >/root/.ssh/authorized_keys; ssh-keygen -A"
                                .formatted(SshHosts.keygen(key, "-t", "ed25519", "-N", ""))
                        + "; echo 'SetEnv TMPDIR=/root/tmp XDG_CACHE_HOME=/root/cache' >>/etc/ssh/sshd_config; systemctl restart ssh");
        String address =
                docker("inspect", "-f", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", engine.web());
        soop.write("service-definitions/idle/service.yaml", """
                name: idle
                version: 1.0.0
                config: {turn: 1}
                nodes: {web: {components: [web]}}
                components:
                  web: {run: sleep 900, env: {TURN: '{{config.turn}}'}, ready: {exec: 'true'}, hooks: {install: 'env >seen'}}
                """);
        for (String name : new String[] {"old", "new"}) {
            soop.write(
                    "environments/" + name + ".yaml",
                    "{provider: ssh, hosts: [%s], ssh: {user: root}, root: /srv/%s}".formatted(address, name));
            soop.write("domains/" + name + ".yaml", "{environment: " + name + ", services: {idle: {}}}");
        }
        Doc old = released.json(soop, "deploy", "old", "--accept-new-host-keys");

        soop.run("deploy", "new").ok();
        Doc standard = soop.json("deploy", "demo");
        assertThat(soop.json("deploy", "old").pids()).isEqualTo(old.pids());
        assertThat(engine.root(UNITS).lines()).hasSize(3).contains("soop-web.service");
        assertThat(engine.root("cat /srv/new/current/web/files/seen"))
                .contains("USER=soop")
                .doesNotContain("/root", "SSH_");

        soop.run("destroy", "new", "--yes").ok();
        assertThat(soop.json("status", "old", "--check").pids()).isEqualTo(old.pids());
        soop.run("deploy", "old", "--set", "idle.turn=2").ok();
        assertThat(engine.root(UNITS).lines()).hasSize(2).doesNotContain("soop-web.service");
        soop.run("destroy", "old", "--yes").ok();
        assertThat(soop.json("status", "demo", "--check").pids()).isEqualTo(standard.pids());

        soop.run("deploy", "demo", "--set", "tiny.greeting=hi").ok();
        assertThat(engine.root(UNITS)).isEqualTo("soop-web.service");
    }

    @Test
    void rootsLocalNodesRunAsTheServiceUserWhereThatCanWork() {
        engine.use(soop, FULL, "systemd: true\n");
        soop.run("provision", "demo").ok();
        OneComponent.define(soop, "run: sleep 900, packages: [haproxy], hooks: {install: 'mktemp; id -un >who'}");
        docker("cp", soop.workspace().toString(), engine.web() + ":/root/work");
        docker("cp", Rigs.checkout().resolve("cli/target/soop.jar").toString(), engine.web() + ":/root/");
        docker("cp", Rigs.checkout().resolve("cli/target/lib").toString(), engine.web() + ":/root/");
        soop.write("domains/demo.yaml", "{id: %1$s, environment: %1$s, services: {tiny: {}}}".formatted(engine.name));
        String deploy =
                "cd /root/work; TMPDIR=/root SOOP_HOME=%1$s java -XX:TieredStopAtLevel=1 -jar ../soop.jar deploy demo 2>&1;"
                        + " cat %1$s/nodes/local/demo/*/current/app/files/who";

        assertThat(engine.root(deploy.formatted("/root/.soop")))
                .contains("services run as root", "no access to /root,", "set SOOP_HOME")
                .endsWith("\nroot");
        assertThat(engine.root(deploy.formatted("/srv/soop")))
                .doesNotContain("as root")
                .endsWith("\nsoop");
        assertThat(engine.root("busybox ps -o user,args")).containsPattern("soop +sleep 900");
        assertThat(engine.root("find /etc/systemd /usr/sbin -name 'soop-*' -o -name haproxy"))
                .isEmpty();
    }

    @Test
    void containerWithoutPtraceTellsWhoseAPortIsAndWhereItListens() {
        engine.use(soop, BARE, "");
        DockerEnvironment.intercept(soop, "[ $1 != create ] || { shift; set -- create --tmpfs /mnt:noexec \"$@\"; }");
        String url = soop.json("deploy", "demo").url();

        soop.edit(TINY, "\"$ADDRESS:$PORT\"", "127.0.0.1:80");
        assertThat(soop.run("deploy", "demo").exits(1).err()).contains("public port http listens only on 127.0.0.1:80");
        assertThat(Web.get(url)).contains("hello");

        engine.root("cp /bin/true /mnt/");
        soop.edit(TINY, "busybox httpd -f -p 127.0.0.1:80 -h www &", "/mnt/true");
        assertThat(soop.run("deploy", "demo").exits(1).err()).contains("/mnt/true is on /mnt, which is mounted noexec");

        engine.root("echo 'soop ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/soop");
        soop.edit(TINY, "/mnt/true", "sudo busybox httpd -f -p 80 -h www &");
        soop.run("deploy", "demo").ok();
        soop.run("status", "demo", "--check").ok();
    }
}
