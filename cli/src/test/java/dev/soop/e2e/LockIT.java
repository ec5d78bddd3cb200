package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Parallel;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The lock, between real processes with different homes, on SSH hosts. */
class LockIT {
    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.FULL, 3);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void useShop() {
        soop.useShop();
        soop.environment("hosts");
        HOSTS.install(soop);
    }

    /** Starts an upgrade that stays in its migration until {@link #openGate}. */
    private Spawned upgradeThatHangs() {
        soop.run("deploy", "demo").ok();
        HOSTS.all().forEach(host -> HOSTS.sh(host, "rm -f /tmp/gate /tmp/waiting"));
        soop.version("2.0.0");
        soop.hooks("{migrate: 'touch /tmp/waiting; until [ -e /tmp/gate ]; do sleep 0.1; done'}");
        Spawned holder = soop.spawn("deploy", "demo", "-v").awaitPrinted("migrating");
        HOSTS.sh(HOSTS.of("demo-shop-web-1"), "timeout 60 sh -c 'until [ -e /tmp/waiting ]; do sleep 0.05; done'");
        soop.useNewHome();
        return holder;
    }

    private void openGate() {
        HOSTS.all().forEach(host -> HOSTS.sh(host, "touch /tmp/gate"));
    }

    @Test
    void secondDeployNamesTheHolderOrWaitsAndALiveHolderKeepsItsLease() {
        soop.variables.put("SOOP_LEASE_SECONDS", "4");
        Spawned holder = upgradeThatHangs();
        Parallel.pause(Duration.ofSeconds(6));

        assertThat(soop.run("deploy", "demo").exits(4).err())
                .contains("locked by Ada.Lovelace@", "pid " + holder.process().pid(), "--wait");
        soop.run("destroy", "demo", "--yes").exits(4);
        assertThat(soop.json("status", "demo").text("lockedBy"))
                .contains("pid " + holder.process().pid());
        assertThat(soop.run("unlock", "demo").exits(2).err()).contains("--yes");

        Spawned patient = soop.spawn("deploy", "demo", "--wait", "--json").awaitPrinted("waiting");
        openGate();
        holder.result().ok();
        assertThat(patient.result().ok().json().one("changed")).isEqualTo(false);
    }

    @Test
    void deadHolderOnThisMachineIsReplacedAtOnce() {
        soop.variables.put("SOOP_LEASE_SECONDS", "3600");
        upgradeThatHangs().kill();
        Doc left = soop.json("status", "demo");
        assertThat(left.text("services.0.unfinished")).startsWith("2.0.0");
        assertThat(left.all("lockedBy")).isEmpty();
        openGate();

        assertThat(Web.get(soop.json("deploy", "demo").url())).isEqualTo("hello from 2.0.0\n");

        assertThat(soop.json("history", "demo").all("history.*.result"))
                .containsExactly("deployed", "interrupted", "deployed");
    }

    @Test
    void holderOnAnotherMachineIsReplacedOnlyOnceItsLeaseHasEnded() {
        soop.run("deploy", "demo").ok();
        String token = "0ther0machine.1.1.600.abcd";
        String lease = SshHosts.ROOT + "/lease." + token;
        HOSTS.all()
                .forEach(host -> HOSTS.sh(
                        host, "printf 'ci@runner' >" + lease + "; ln -s " + token + " " + SshHosts.ROOT + "/lock"));
        assertThat(soop.run("deploy", "demo").exits(4).err()).contains("ci@runner");

        HOSTS.all().forEach(host -> HOSTS.sh(host, "touch -d '601 seconds ago' " + lease));

        soop.run("deploy", "demo").ok();
        HOSTS.all()
                .forEach(host ->
                        assertThat(HOSTS.sh(host, "ls " + SshHosts.ROOT)).doesNotContain("lock", "lease."));
    }

    @Test
    void holderThatLostItsLeaseStops() {
        soop.variables.put("SOOP_LEASE_SECONDS", "2");
        Spawned sleeper = upgradeThatHangs();
        sleeper.signal("STOP");
        openGate();
        soop.variables.remove("SOOP_LEASE_SECONDS");
        soop.version("3.0.0");
        Doc winner = soop.json("deploy", "demo", "--wait");

        sleeper.signal("CONT");

        assertThat(sleeper.result().exits(3).err()).contains("no longer holds");
        assertThat(soop.json("status", "demo", "--check").pids()).isEqualTo(winner.pids());
        assertThat(Web.get(winner.url())).isEqualTo("hello from 3.0.0\n");
    }

    @Test
    void unlockStopsALiveHolder() {
        Spawned holder = upgradeThatHangs();
        assertThat(soop.json("unlock", "demo", "--yes").text("holders.0"))
                .contains("pid " + holder.process().pid());
        openGate();
        holder.result().exits(3);
        assertThat(soop.json("unlock", "demo").one("changed")).isEqualTo(false);
    }

    @Test
    void ctrlCReleasesTheLock() {
        Spawned holder = upgradeThatHangs();

        holder.signal("INT");

        assertThat(holder.result().exits(130).err()).contains("interrupted");
        HOSTS.all()
                .forEach(host ->
                        assertThat(HOSTS.sh(host, "ls " + SshHosts.ROOT)).doesNotContain("lock"));
        openGate();
    }

    @Test
    void ofTwoFirstDeploysAtOnceOnlyOneActs() {
        List<Result> results = Parallel.map(List.of(1, 2, 3), run -> soop.run("deploy", "demo", "--json"));

        assertThat(results).allMatch(result -> result.exit() == 0 || result.exit() == 4, "done or locked");
        assertThat(results)
                .filteredOn(result -> result.json().all("changed").contains(true))
                .hasSize(1);
        assertThat(HOSTS.claims().values())
                .containsExactlyInAnyOrder("demo-shop-db-1", "demo-shop-web-1", "demo-shop-web-2");
        assertThat(soop.json("history", "demo").all("history.*.result")).containsExactly("deployed");
    }

    @Test
    void runThatWaitsForItsPredecessorsHookKeepsItsLease() {
        soop.variables.put("SOOP_LEASE_SECONDS", "4");
        upgradeThatHangs().kill();
        SshHosts.Host busy = HOSTS.of("demo-shop-web-1");
        Spawned waiter = soop.spawn("deploy", "demo");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> HOSTS.sh(busy, "readlink " + SshHosts.ROOT + "/lock || :")
                        .contains("." + waiter.process().pid() + "."));
        Parallel.pause(Duration.ofSeconds(6));

        assertThat(Integer.parseInt(HOSTS.sh(
                        busy,
                        "cd " + SshHosts.ROOT + "; echo $(($(date +%s) - $(date -r lease.$(readlink lock) +%s)))")))
                .isLessThanOrEqualTo(4);
        assertThat(soop.run("deploy", "demo").exits(4).err())
                .contains("pid " + waiter.process().pid());
        openGate();
        waiter.result().ok();
    }
}
