package dev.soop.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.soop.artifact.Artifact;
import dev.soop.artifact.Repository;
import dev.soop.base.Parallel;
import dev.soop.base.Redactor;
import dev.soop.definition.Overrides;
import dev.soop.definition.TestWorkspace;
import dev.soop.node.Deployment;
import dev.soop.node.SettingValue;
import dev.soop.provider.Federation;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real engine on simulated nodes. Work is counted in calls and allocated bytes, which load does not change. */
class ScaleTest {
    private static final ThreadMXBean THREAD = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private static final Consent NONE = new Consent() {
        @Override
        public void confirm(String consequence) {
            throw new AssertionError(consequence);
        }

        @Override
        public void confirmByName(String consequence, String domainId) {
            throw new AssertionError(consequence);
        }
    };

    private record Cost(long calls, long plannerBytes, long engineBytes, int mostAtOnce) {}

    @Test
    void tenTimesTheNodesCostTenTimesTheWorkWithNoMoreAtOnce(@TempDir Path root) {
        Cost small = deployThenPlanAnUpgrade(root.resolve("small"), 1_000);
        Cost large = deployThenPlanAnUpgrade(root.resolve("large"), 10_000);

        assertThat(large.calls()).isEqualTo(10 * small.calls());
        assertThat(large.plannerBytes()).isLessThan(11 * small.plannerBytes());
        assertThat(large.engineBytes()).isLessThan(11 * small.engineBytes());
        assertThat(List.of(small.mostAtOnce(), large.mostAtOnce()))
                .allSatisfy(most -> assertThat(most).isBetween(2, Parallel.WIDTH));
    }

    private static Cost deployThenPlanAnUpgrade(Path root, int nodes) {
        TestWorkspace workspace = new TestWorkspace(root)
                // Renewals would come by the clock.
                .variable("SOOP_LEASE_SECONDS", "99999")
                .write("service-definitions/shop/page", "{{node.name}} {{links.db.address}} {{config.word}}")
                .write(TestWorkspace.SERVICE, """
                        name: shop
                        version: 1.0.0
                        config: {word: a}
                        components:
                          db: {run: ./db, ready: {exec: ./up}}
                          web: {run: ./web, needs: [db], templates: [page], ready: {exec: ./up}}
                        nodes: {db: {components: [db]}, web: {components: [web]}}
                        """);
        Artifact shop = workspace.catalog().workingCopy("shop");
        SimulatedFleet fleet = new SimulatedFleet();
        Context context = new Context(
                workspace.caller(),
                workspace.open().domain("dev", Overrides.NONE),
                new Federation("local", List.of(), name -> fleet),
                new Redactor(),
                event -> {});
        Engine.Options options = new Engine.Options(NONE, true, Duration.ZERO, Repository.of(workspace.caller(), null));

        long before = THREAD.getCurrentThreadAllocatedBytes();
        long begun = System.nanoTime();
        Engine.Outcome outcome = new Engine(context).deploy(seen -> desired(shop, 1, nodes), options);
        Duration deploying = Duration.ofNanos(System.nanoTime() - begun);
        long engineBytes = THREAD.getCurrentThreadAllocatedBytes() - before;
        assertThat(outcome.failure()).isNull();
        assertThat(outcome.status().healthy()).isTrue();
        assertThat(outcome.status().services().get(0).nodes()).hasSize(nodes);
        long calls = fleet.calls.get();

        Observed observed = new Observer(context).glance();
        Desired desired = desired(shop, 2, nodes);
        before = THREAD.getCurrentThreadAllocatedBytes();
        begun = System.nanoTime();
        Plan plan = Planner.plan(desired, observed);
        Duration planning = Duration.ofNanos(System.nanoTime() - begun);
        long plannerBytes = THREAD.getCurrentThreadAllocatedBytes() - before;
        assertThat(plan.services().get(0).nodes())
                .filteredOn(node -> node.steps().containsValue(Plan.Action.REPLACE))
                .hasSize(nodes - nodes / 10);

        System.out.printf(
                "%d nodes: planned in %d ms with %d MB allocated; deployed in %d ms with %d calls, %d at once%n",
                nodes, planning.toMillis(), plannerBytes >> 20, deploying.toMillis(), calls, fleet.mostAtOnce.get());
        return new Cost(calls, plannerBytes, engineBytes, fleet.mostAtOnce.get());
    }

    /** Made here, since a domain's file may ask for no more than 1,000 nodes. */
    private static Desired desired(Artifact shop, int serial, int nodes) {
        Map<String, Deployment.Nodes> roles = Map.of(
                "db", new Deployment.Nodes(nodes / 10, "small", 1, List.of()),
                "web", new Deployment.Nodes(nodes - nodes / 10, "small", 1, List.of()));
        Map<String, SettingValue> config = Map.of("word", new SettingValue("word " + serial, false));
        Deployment deployment =
                new Deployment(serial, "2026-01-01T00:00:00Z", "1.0.0", shop.digest(), false, config, roles);
        DesiredService service =
                new DesiredService(shop, deployment, Map.of(), DesiredService.Intent.DEPLOY, Integer.MAX_VALUE);
        return new Desired("dev", "local", List.of(service), true);
    }
}
