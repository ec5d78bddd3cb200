package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Looking after a domain on SSH hosts. */
class FleetIT {
    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.FULL, 4).withDisk(16);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void useShop() {
        soop.useShop();
        soop.environment("hosts");
        HOSTS.install(soop);
    }

    private List<Object> differences() {
        return soop.run("status", "demo", "--check", "--json").exits(5).json().all("differences.*");
    }

    @Test
    void everythingWorksFromAnEmptyHomeAndSecretsStay() {
        Web.put(soop.json("deploy", "demo").url() + "/notes/x", "kept");
        String token = soop.run("config", "demo", "shop.token", "--reveal").ok().out();
        soop.version("2.0.0");
        soop.useNewHome();
        soop.run("deploy", "demo").ok();

        soop.useNewHome();
        assertThat(soop.json("status", "demo", "--check").text("services.0.version"))
                .startsWith("2.0.0");
        assertThat(soop.json("history", "demo").all("history.*.user")).containsExactly("Ada.Lovelace", "Ada.Lovelace");
        assertThat(soop.json("deploy", "demo").one("changed")).isEqualTo(false);
        assertThat(soop.run("domains", "--all").ok().out())
                .containsPattern("demo .* Ada.Lovelace .* 3 +never +shop 2.0.0");
        assertThat(soop.home()).doesNotExist();
        String url = soop.json("rollback", "demo").url();

        assertThat(Web.get(url)).isEqualTo("hello from 1.0.0\n");
        assertThat(Web.get(url + "/notes/x")).isEqualTo("kept");
        assertThat(soop.run("config", "demo", "shop.token", "--reveal").out()).isEqualTo(token);
        // A change leaves only copies of the working copy's files, for the day that all nodes of a role are lost.
        assertThat(soop.home().toFile().list()).containsExactly("deployed");
    }

    @Test
    void driftIsFoundAndDeployMendsOnlyThat() {
        Doc before = soop.json("deploy", "demo");
        SshHosts.Host web1 = HOSTS.of("demo-shop-web-1");
        SshHosts.Host web2 = HOSTS.of("demo-shop-web-2");

        HOSTS.sh(web1, "echo defaced >" + SshHosts.ROOT + "/current/web/files/page.txt");
        assertThat(differences()).containsExactly("demo-shop-web-1: web has a file that was edited or removed");
        assertThat(soop.json("deploy", "demo").pid("web-2")).isEqualTo(before.pid("web-2"));
        assertThat(Web.get(before.url("web-1"))).isEqualTo("hello from 1.0.0\n");

        HOSTS.restart(web2);
        assertThat(differences()).containsExactly("demo-shop-web-2: web is stopped");
        soop.run("deploy", "demo").ok();

        HOSTS.sh(web1, "read -r pid _ <" + SshHosts.ROOT + "/run/web/supervisor; kill -9 $pid");
        assertThat(differences()).containsExactly("demo-shop-web-1: web is unsupervised");
        soop.run("deploy", "demo").ok();

        HOSTS.sh(web1, "rm " + SshHosts.ROOT + "/record.json");
        assertThat(differences()).containsExactly("demo-shop-web-1 has no record of the last deploy");
        soop.run("deploy", "demo").ok();

        HOSTS.restart(web2);
        HOSTS.sh(web2, "rm -rf " + SshHosts.ROOT + "/*");
        assertThat(differences()).containsExactly("demo-shop-web-2 is missing");
        assertThat(soop.run("deploy", "demo").ok().err()).contains("demo-shop-web-2 is gone");

        assertThat(soop.json("status", "demo", "--check").pid("db-1")).isEqualTo(before.pid("db-1"));
    }

    @Test
    void fullDiskIsNamedAndARestartOnItIsStillSeen() {
        Doc before = soop.json("deploy", "demo");
        SshHosts.Host web1 = HOSTS.of("demo-shop-web-1");
        HOSTS.sh(web1, "cat /dev/zero >" + SshHosts.ROOT + "/filler 2>/dev/null || :");

        assertThat(soop.run("deploy", "demo", "--set", "shop.greeting=hi")
                        .exits(1)
                        .err())
                .contains("demo-shop-web-1", "the disk is full");

        HOSTS.sh(web1, "read -r pid _ <" + SshHosts.ROOT + "/run/web/supervisor; kill $pid");
        await().atMost(Duration.ofMinutes(1)).until(() -> differences().contains("demo-shop-web-1: web is stopped"));
        HOSTS.sh(
                web1,
                "cd " + SshHosts.ROOT
                        + "; cat /dev/zero >>filler 2>/dev/null; setsid sh current/web/supervise $PWD soop web </dev/null >/dev/null 2>&1 &");
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() ->
                        assertThat(soop.json("status", "demo").pid("web-1")).isNotEqualTo(before.pid("web-1")));
    }

    @Test
    void deadHostIsReplacedOnlyWithConsentAndItsTwinIsRemovedWhenItReturns() {
        soop.run("deploy", "demo").ok();
        SshHosts.Host dead = HOSTS.of("demo-shop-web-2");
        HOSTS.kill(dead);
        assertThat(soop.json("status", "demo").node("web-2").text("state")).isEqualTo("unreachable");

        assertThat(soop.run("deploy", "demo").exits(2).err()).contains(dead.address(), "--yes");
        Doc replaced = soop.json("deploy", "demo", "--yes");
        assertThat(replaced.one("healthy")).isEqualTo(true);

        HOSTS.restart(dead);
        assertThat(differences()).singleElement().asString().contains("demo-shop-web-2 exists a second time");
        assertThat(soop.json("deploy", "demo").pids()).isEqualTo(replaced.pids());
        assertThat(HOSTS.claims()).hasSize(3).doesNotContainKey(dead);
    }

    @Test
    void execSshTunnelAndFollowedLogsReachTheNodes() {
        Doc status = soop.json("deploy", "demo");

        Doc who = soop.json("exec", "demo", "web", "--", "echo $(id -un) $INDEX $TOKEN; ls page.txt");
        assertThat(who.all("results.*.output.*"))
                .containsExactly("soop 1 ********", "page.txt", "soop 2 ********", "page.txt");
        assertThat(soop.run("exec", "demo", "db-1", "--", "echo", "$HOME; it's", "--json")
                        .ok()
                        .out())
                .isEqualTo("$HOME; it's --json\n");
        assertThat(soop.run("exec", "demo", "--", "exit 7").exits(1).err()).contains("demo-shop-db-1 (exit status 7)");
        assertThat(soop.spawn("ssh", "demo", "web-2", "--", "cat node")
                        .result()
                        .ok()
                        .out())
                .contains("demo shop web 2");

        Web.put(status.url() + "/notes/x", "private");
        Spawned tunnel = soop.spawn("tunnel", "demo", "store").awaitPrinted("leads to api of demo-shop-db-1");
        assertThat(Web.get("http://" + tunnel.printed().split(" ")[0] + "/notes/x"))
                .isEqualTo("private");

        Spawned follower = soop.spawn("logs", "demo", "-f").awaitPrinted("shop-web-2 | starting with token ********");
        SshHosts.Host web1 = HOSTS.of("demo-shop-web-1");
        HOSTS.sh(web1, "kill -9 " + status.pid("web-1"));
        follower.awaitPrinted("exited with status 137").kill();
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !HOSTS.sh(web1, "cat /proc/[0-9]*/comm 2>/dev/null || :")
                        .contains("tail"));
    }
}
