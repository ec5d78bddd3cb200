package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.IntSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SupervisionIT {
    private static final Duration LONG = Duration.ofMinutes(1);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    static void killWithSupervisor(long pid) {
        ProcessHandle process = ProcessHandle.of(pid).orElseThrow();
        ProcessHandle supervisor = process.parent().orElseThrow();
        supervisor.destroyForcibly();
        process.destroyForcibly();
        await().atMost(LONG).until(() -> !process.isAlive() && !supervisor.isAlive());
    }

    private void deployOne(String component) {
        soop.write("environments/local.yaml", "provider: local");
        soop.write("domains/demo.yaml", "{environment: local, services: {one: {}}}");
        soop.write(
                "service-definitions/one/service.yaml",
                "{name: one, version: 1.0.0, nodes: {app: {components: [app]}}, components: {app: " + component + "}}");
        soop.run("deploy", "demo").ok();
    }

    @Test
    void crashedProcessIsRestarted() {
        soop.useShop();
        Doc before = soop.json("deploy", "demo");

        ProcessHandle.of(before.pid("web-1")).orElseThrow().destroyForcibly();

        await().atMost(LONG).untilAsserted(() -> {
            Doc after = soop.json("status", "demo");
            assertThat(after.node("web-1").one("components.0.restarts")).isEqualTo(1);
            assertThat(after.one("healthy")).isEqualTo(true);
        });
        assertThat(Web.get(before.url("web-1"))).startsWith("hello");
        assertThat(soop.json("deploy", "demo").one("changed")).isEqualTo(false);
    }

    @Test
    void restartsBackOff() throws IOException {
        deployOne("{run: 'test ! -e broken; exec sleep 900', ready: {exec: 'true'}}");
        Files.createFile(soop.node("demo", "one-app-1").resolve("current/app/files/broken"));

        ProcessHandle.of(soop.json("status", "demo").pid("app-1")).orElseThrow().destroyForcibly();

        await().atMost(LONG)
                .untilAsserted(() -> assertThat(soop.run("logs", "demo").out())
                        .containsSubsequence(
                                "status 137; starting again in 0.1s", "in 0.3s", "in 1s", "in 2s", "in 5s"));
        assertThat(soop.json("status", "demo").node("app-1").text("components.0.state"))
                .isEqualTo("restarting");
    }

    @Test
    void logIsRotatedWithNoLineLost() throws IOException {
        deployOne("{run: 'seq 1 8000000; exec sleep 900', ready: {exec: 'true'}}");
        await().atMost(LONG)
                .until(() -> soop.run("logs", "demo", "-n", "1").out().equals("8000000\n"));

        Path logs = soop.node("demo", "one-app-1").resolve("logs");
        StringBuilder kept = new StringBuilder();
        for (String name : List.of("app.log.3", "app.log.2", "app.log.1", "app.log")) {
            assertThat(Files.size(logs.resolve(name))).isLessThan(12 << 20);
            kept.append(Files.readString(logs.resolve(name)));
        }
        assertThat(logs.resolve("app.log.4")).doesNotExist();
        IntSummaryStatistics numbers =
                kept.toString().lines().skip(1).mapToInt(Integer::parseInt).summaryStatistics();
        assertThat(numbers.getMin()).isGreaterThan(1000);
        assertThat(numbers.getCount()).isEqualTo(numbers.getMax() - numbers.getMin() + 1);
    }

    @Test
    void processThatIgnoresTermIsKilledAfterItsStopTimeout() {
        deployOne("{run: 'trap \"\" TERM; sleep 900; sleep 900', stopTimeout: 1s}");
        soop.run("destroy", "demo", "--yes").ok();
        assertThat(soop.processes()).isEmpty();
    }

    /** The tools of macOS: no setsid and no sha256sum, but perl and shasum. */
    @Test
    void worksWithoutSetsidAndSha256sum() throws IOException {
        Path tools = Files.createDirectories(soop.folder().resolve("tools"));
        for (String tool :
                "sh perl shasum tar cat chmod cp cut date dd df find grep head ln ls mkdir mkfifo mv readlink rm sed sleep sort sync tail touch tr uniq wc xargs"
                        .split(" ")) {
            Files.createSymbolicLink(tools.resolve(tool), Rigs.program(tool));
        }
        soop.variables.put("PATH", tools.toString());

        deployOne("{run: sleep 900, hooks: {install: 'true'}}");

        soop.run("status", "demo", "--check").ok();
    }
}
