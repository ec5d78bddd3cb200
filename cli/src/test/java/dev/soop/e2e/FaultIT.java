package dev.soop.e2e;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Parallel;
import dev.soop.e2e.FaultRun.Fault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Upgrades of a store and a group on SSH hosts, each hit by one fault, under constant writes. The system properties
 * soop.faults.runs and soop.faults.seed choose the long form.
 */
class FaultIT {
    private static final int RUNS = Integer.getInteger("soop.faults.runs", Fault.values().length);
    private static final long SEED = Long.getLong("soop.faults.seed", 1);

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.FULL, 4).withDisk(32);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private final FaultInjector faults = new FaultInjector(soop, HOSTS);
    private final Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();
    private final Map<String, Integer> outcomes = new TreeMap<>();
    private Doc good;

    @Test
    void afterAnyFaultStatusIsTrueAndOneMoreDeployConverges() {
        Rigs.program("faketime");
        defineService();
        soop.json("deploy", "demo");
        soop.version("1.0.1");
        long lines = soop.run("deploy", "demo", "-v").ok().all().lines().count();
        good = soop.json("status", "demo");
        Random random = new Random(SEED);
        List<String> casualties = new ArrayList<>();
        for (int number = 1; number <= RUNS; number++) {
            FaultRun run = FaultRun.random(number, random, lines, members());
            SshHosts.Host victim = host(good.node(run.victim()));
            try {
                long begun = System.nanoTime();
                survive(run, victim);
                System.out.printf("%s survived in %.1fs%n", run, (System.nanoTime() - begun) / 1e9);
            } catch (AssertionError | RuntimeException e) {
                casualties.add(run + ": " + e);
                System.out.println("casualty " + run + ": " + e);
                faults.mend(run, victim);
                good = soop.json("deploy", "demo");
                conclude();
            }
        }
        System.out.printf(
                "faults: seed %d, %d runs, %d survivors, %d acknowledged writes, %s%n",
                SEED, RUNS, RUNS - casualties.size(), acknowledged.size(), outcomes);
        assertThat(casualties).isEmpty();
        assertThat(acknowledged).isNotEmpty();
        assertStored(acknowledged);
    }

    private void defineService() {
        soop.useShop();
        soop.environment("hosts");
        soop.edit(
                Sandbox.SHOP,
                "      MODE: \"{{config.storeMode}}\"",
                "      MODE: well\n      VERSION: '{{service.version}}'\n      DOOMED: '{{config.storeMode}}'");
        soop.edit(Sandbox.SHOP, "# smoke", "- {name: not doomed, component: store, exec: 'test $DOOMED = well'}");
        soop.edit(Sandbox.SHOP, "[app.py]\n    templates", "[app.py, hook.sh]\n    templates");
        soop.write("service-definitions/shop/hook.sh", FaultInjector.script("fault-hook"));
        soop.hooks("{install: exec sh hook.sh install, migrate: exec sh hook.sh migrate, drain: exec sh hook.sh drain,"
                + " leave: exec sh hook.sh leave, leader: test $INDEX = 1}");
        HOSTS.install(soop);
        soop.edit("environments/hosts.yaml", "user: deploy", "user: root, timeout: 6s");
        Parallel.each(HOSTS.all(), host -> faults.on(host, "prepare"));
    }

    private void survive(FaultRun run, SshHosts.Host victim) {
        soop.version(run.version());
        soop.demo("{nodes: {web: {count: " + run.members() + "}}}");
        Set<Integer> fresh = ConcurrentHashMap.newKeySet();
        List<String> urls = List.of(good.url("web-1"), good.url("web-2"));
        Result hit;
        Traffic writes = new Traffic(1, Duration.ofMillis(200), number -> {
            int key = run.number() * 100_000 + number;
            Web.put(urls.get(number % 2) + "/notes/" + key, "note " + key);
            fresh.add(key);
        });
        try (writes) {
            hit = faults.deploy(run, victim);
            if (run.fault() == Fault.KILL_NODE) {
                Doc whileDown = soop.json("status", "demo");
                HOSTS.restart(victim);
                assertThat(whileDown.one("healthy")).isEqualTo(false);
                assertThat(whileDown.all("services.0.nodes.*.state")).containsOnlyOnce("unreachable");
            }
        }
        outcomes.merge(run.fault() + " exit " + hit.exit(), 1, Integer::sum);
        assertThat(hit.all()).doesNotContain("soop has a bug");
        // A step that soop had begun on a node runs to its end, so the truth may take a moment to stand still.
        await().atMost(Duration.ofSeconds(30))
                .pollDelay(Duration.ZERO)
                .pollInSameThread()
                .untilAsserted(
                        () -> assertThatCode(() -> assertTruthful(run, hit)).doesNotThrowAnyException());

        faults.mend(run, victim);
        Doc before = good;
        good = soop.json("deploy", "demo");

        assertConverged(run, before);
        assertStored(fresh);
        acknowledged.addAll(fresh);
    }

    /** Compares status, and the exit code, with the processes that really run on every host. */
    private void assertTruthful(FaultRun run, Result hit) {
        Doc status = soop.json("status", "demo");
        String context = " after " + hit.all() + " with status " + status;
        String promised = hit.exit() == 0
                ? run.version()
                : good.text("services.0.version").split("\\+")[0];
        List<String> expected = new ArrayList<>(group(hit.exit() == 0 ? run.members() : members()));
        expected.add("demo-shop-db-1");
        expected.removeIf(name -> run.fault() == Fault.KILL_NODE && name.endsWith(run.victim()));
        Set<String> up = ConcurrentHashMap.newKeySet();
        Parallel.each(HOSTS.all(), host -> {
            String running = faults.on(host, "processes");
            List<Doc> nodes = status.all("services.0.nodes.*").stream()
                    .map(Doc::new)
                    .filter(node -> node.all("address").contains(host.address()))
                    .toList();
            if (running.isEmpty()) {
                for (Doc node : nodes) {
                    assertThat(node.all("components.*.state"))
                            .as(host + context)
                            .doesNotContain("running");
                    // The member that was being added or removed may be idle, if status says so.
                    boolean extra = run.members() != members()
                            && node.text("name").endsWith("web-3")
                            && status.all("differences.*").contains("demo-shop-web-3 is not part of the last deploy");
                    if (!extra) {
                        assertThat(status.one("healthy")).as(host + context).isEqualTo(false);
                    }
                }
                return;
            }
            assertThat(nodes).as(host + " runs " + running + context).hasSize(1);
            Doc node = nodes.get(0);
            String name = node.text("name");
            up.add(name);
            String real = running.replaceFirst(".*[ =]", "");
            assertThat(running)
                    .as(name + context)
                    .hasLineCount(1)
                    .startsWith(node.text("components.0.pid") + (name.contains("web") ? " whole " : " "));
            assertThat(node.text("version")).as(name + context).startsWith(real + "+");
            if (hit.exit() <= 1) {
                assertThat(real).as(name + context).isEqualTo(promised);
            }
            if (status.one("healthy").equals(true)) {
                assertThat(status.text("services.0.version")).as(name + context).startsWith(real + "+");
            }
        });
        if (hit.exit() <= 1) {
            assertThat(up).as("up, as the exit code says," + context).containsAll(expected);
        }
        if (hit.exit() <= 1 && run.fault() == Fault.KILL_HOOK) {
            // A drain that was killed has already taken its node out of service.
            Web.get(good.url(run.victim()) + "/health");
        }
    }

    private void assertConverged(FaultRun run, Doc before) {
        Map<SshHosts.Host, List<String>> traces = conclude();
        assertThat(good.one("healthy")).isEqualTo(true);
        assertThat(good.all("differences.*")).isEmpty();
        assertThat(good.all("services.0.nodes.*.version"))
                .hasSize(1 + run.members())
                .containsOnly(good.one("services.0.version"));
        for (String member : group(run.members())) {
            assertThat(Web.get(good.url(member))).isEqualTo("hello from " + run.version() + "\n");
            assertThat(traces.get(host(good.node(member))))
                    .as("the peers of %s", member)
                    .filteredOn(line -> line.startsWith("demo-"))
                    .containsExactlyElementsOf(group(run.members()).stream()
                            .map(name -> name + " staying")
                            .toList());
        }
        if (before.pids().size() > good.pids().size()) {
            assertThat(traces.get(host(before.node("web-3")))).as("web-3").contains("left");
        }
        if (run.fault() == Fault.KILL_HOOK || run.fault() == Fault.NODE_CLOCK) {
            assertThat(traces.values()).as("the fault struck").anyMatch(lines -> lines.contains("struck"));
        }
    }

    /** Sets the clocks right, and collects what the run left on each host. */
    private Map<SshHosts.Host, List<String>> conclude() {
        Map<SshHosts.Host, List<String>> traces = new ConcurrentHashMap<>();
        Parallel.each(
                HOSTS.all(),
                host -> traces.put(host, faults.on(host, "conclude").lines().toList()));
        return traces;
    }

    private int members() {
        return good.all("services.0.nodes.*").size() - 1;
    }

    private static List<String> group(int members) {
        return IntStream.rangeClosed(1, members)
                .mapToObj(index -> "demo-shop-web-" + index)
                .toList();
    }

    private static SshHosts.Host host(Doc node) {
        return HOSTS.all().stream()
                .filter(any -> any.address().equals(node.text("address")))
                .findFirst()
                .orElseThrow();
    }

    /** Reads the store's disk itself. */
    private void assertStored(Set<Integer> keys) {
        Set<String> stored = HOSTS.sh(
                        host(good.node("db-1")), "cd " + SshHosts.ROOT + "/data/store && grep -r . . || :")
                .lines()
                .collect(toSet());
        assertThat(keys).allMatch(key -> stored.contains("./" + key + ":note " + key), "stored");
    }
}
