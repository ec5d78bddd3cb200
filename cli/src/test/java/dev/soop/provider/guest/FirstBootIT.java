package dev.soop.provider.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Parallel;
import dev.soop.e2e.SshHosts;
import dev.soop.node.Script;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FirstBootIT {
    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 1);

    private final SshHosts.Host host = HOSTS.get(0);

    @Test
    void runsBesideEachOtherGiveSshdOneKey() {
        HOSTS.sh(host, "ln -s /bin/true /usr/local/bin/cloud-init");
        List<Integer> runs = List.of(1, 2, 3, 4, 5, 6, 7, 8);

        List<String> minted = Parallel.map(runs, run -> HOSTS.sh(host, step("mint")));
        // Each time sshd restarts, it removes its pid file and writes it again.
        Parallel.each(runs, run -> HOSTS.sh(host, "set -e; for _ in $(seq 40); do " + step("adopt") + "; done"));

        assertThat(minted).containsOnly(minted.get(0)).doesNotContain(host.hostKey());
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(HOSTS.sh(host, "ssh-keyscan -t ed25519 127.0.0.1 || :"))
                        .isEqualTo("127.0.0.1 " + minted.get(0)));
    }

    private static String step(String name) {
        return "sh -c " + Script.quote(FirstBoot.step("machine", name).text());
    }
}
