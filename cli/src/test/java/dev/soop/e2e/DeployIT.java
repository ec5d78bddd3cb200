package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.node.ServiceRecord;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DeployIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void useShop() {
        soop.useShop();
    }

    @Test
    void firstDeployStartsInDependencyOrderAndTheSecondChangesNothing() throws IOException {
        Result first = soop.run("deploy", "demo").ok();
        assertThat(first.out())
                .containsSubsequence(
                        "demo on local", "+ shop 1.0.0+", "db-1 store ready", "web-", "smoke: 2 of 2 passed");
        Doc status = soop.json("status", "demo");
        assertThat(first.out().strip()).endsWith("shop  " + status.url());
        assertThat(Web.get(status.url())).isEqualTo("hello from 1.0.0\n");
        assertThat(status.one("healthy")).isEqualTo(true);
        assertThat(status.text("services.0.version"))
                .isEqualTo("1.0.0+" + status.text("services.0.digest").substring(7, 15));
        assertThat(status.all("services.0.nodes.*.name"))
                .containsExactly("demo-shop-db-1", "demo-shop-web-1", "demo-shop-web-2");
        assertThat(status.all("services.0.nodes.*.components.*.state")).containsOnly("running");
        assertThat(ProcessHandle.of(status.pid("web-1"))
                        .orElseThrow()
                        .info()
                        .command()
                        .orElseThrow())
                .containsIgnoringCase("python");
        String record = Files.readString(soop.node("demo", "shop-web-1").resolve("record.json"));

        Doc second = soop.json("deploy", "demo");

        assertThat(second.one("changed")).isEqualTo(false);
        assertThat(second.pids()).hasSize(3).isEqualTo(status.pids());
        assertThat(second.all("smoke.*.name")).containsExactly("greets", "stores");
        assertThat(second.all("smoke.*.passed")).containsOnly(true);
        assertThat(soop.node("demo", "shop-web-1").resolve("record.json")).hasContent(record);
        soop.run("plan", "demo", "--check").ok();
        soop.run("status", "demo", "--check").ok();
    }

    @Test
    void changedConfigRestartsOnlyWhatUsesItAndKeepsThePorts() {
        Doc before = soop.json("deploy", "demo");
        Doc plan = soop.run("plan", "demo", "--check", "--json", "--set", "shop.greeting=hi")
                .exits(5)
                .json();
        assertThat(plan.all("steps.*.node")).containsExactly("demo-shop-web-1", "demo-shop-web-2");
        assertThat(plan.all("services.0.changedConfig.*")).containsExactly("greeting");

        Doc after = soop.json("deploy", "demo", "--set", "shop.greeting=hi");

        assertThat(after.one("changed")).isEqualTo(true);
        assertThat(after.pid("db-1")).isEqualTo(before.pid("db-1"));
        assertThat(after.pid("web-1")).isNotEqualTo(before.pid("web-1"));
        assertThat(Web.get(before.url("web-2"))).startsWith("hi from");
    }

    @Test
    void planCreatesNothing() {
        Doc plan = soop.json("plan", "demo");
        assertThat(plan.all("steps.*.action"))
                .containsExactly("create", "install", "create", "install", "create", "install");
        assertThat(soop.home()).doesNotExist();
    }

    @Test
    void countsGoUpAndDownAndLosingDataNeedsConsent() {
        Doc two = soop.json("deploy", "demo");
        soop.demo("{nodes: {web: {count: 4}}}");
        Doc four = soop.json("deploy", "demo");
        assertThat(four.pids()).hasSize(5).containsAll(two.pids());
        Web.put(four.url("web-3") + "/own/note", "keep me");

        soop.demo("{nodes: {web: {count: 3}}}");
        assertThat(soop.json("deploy", "demo").pids()).hasSize(4);
        assertThat(ProcessHandle.of(four.pid("web-4"))).isEmpty();
        assertThat(soop.node("demo", "shop-web-4")).doesNotExist();

        soop.demo("{nodes: {web: {count: 1}}}");
        assertThat(soop.run("deploy", "demo").exits(2).err()).contains("demo-shop-web-3", "--yes");
        assertThat(Web.get(four.url("web-3") + "/own/note")).isEqualTo("keep me");
        assertThat(soop.json("deploy", "demo", "--yes").pids())
                .containsExactly(two.pids().get(0), two.pids().get(1));
    }

    @Test
    void twoDomainsRunSideBySideAndDestroyingOneLeavesTheOtherWhole() {
        Doc a = soop.json("deploy", "demo", "--id", "dev-a");
        Doc ab = soop.json("deploy", "demo", "--id", "dev-ab");
        Web.put(ab.url() + "/notes/x", "mine");

        assertThat(soop.json("destroy", "demo", "--id", "dev-a", "--yes").all("destroyed.*"))
                .hasSize(3);

        a.pids().forEach(pid -> assertThat(ProcessHandle.of((Integer) pid)).isEmpty());
        assertThat(soop.json("status", "demo", "--id", "dev-ab").pids()).isEqualTo(ab.pids());
        assertThat(Web.get(ab.url() + "/notes/x")).isEqualTo("mine");
        assertThat(soop.json("status", "demo", "--id", "dev-a").all("services.*"))
                .isEmpty();
    }

    @Test
    void destroyAsksFirstAndLeavesNoProcessNotEvenOneThatLeftItsGroup() {
        Rigs.program("setsid");
        soop.hooks("{install: 'setsid sleep 900 &'}");
        soop.edit(Sandbox.SHOP, "run: python3 app.py", "run: setsid sleep 901 & python3 app.py");
        Doc status = soop.json("deploy", "demo");
        assertThat(soop.processes())
                .anyMatch(line -> line.contains("sleep 900"))
                .anyMatch(line -> line.contains("sleep 901"));
        Sandbox.delete(soop.workspace().resolve("service-definitions"));

        assertThat(soop.run("destroy", "demo").exits(2).err()).contains("--yes");
        assertThat(soop.answering("n\n", "destroy", "demo").exits(2).err()).contains("Go on?");
        assertThat(Web.get(status.url())).startsWith("hello");
        soop.answering("y\n", "destroy", "demo").ok();

        assertThat(soop.processes()).isEmpty();
        assertThat(soop.home().resolve("nodes/local")).isEmptyDirectory();
        assertThat(soop.home().resolve("ports")).isEmptyDirectory();
        assertThat(soop.json("destroy", "demo").one("changed")).isEqualTo(false);
    }

    @Test
    void oldReleasesArePrunedAndDataStays() throws IOException {
        soop.demo("{nodes: {web: {count: 1}}}");
        Web.put(soop.json("deploy", "demo").url() + "/notes/x", "kept");
        for (int minor = 1; minor <= 6; minor++) {
            soop.version("1." + minor + ".0");
            soop.run("deploy", "demo").ok();
        }
        try (Stream<Path> releases = Files.list(soop.node("demo", "shop-web-1").resolve("releases/web"));
                Stream<Path> outlines =
                        Files.list(soop.node("demo", "shop-db-1").resolve("outlines"))) {
            assertThat(releases).hasSize(ServiceRecord.DEPLOYMENTS_KEPT);
            assertThat(outlines).hasSize(ServiceRecord.DEPLOYMENTS_KEPT);
        }
        assertThat(Web.get(soop.json("status", "demo").url() + "/notes/x")).isEqualTo("kept");
    }

    @Test
    void componentThatLeavesARoleIsStoppedAndKeepsItsData() {
        soop.edit(
                Sandbox.SHOP,
                "components:\n",
                "components:\n  extra: {run: 'echo x > \"$D/x\"; exec sleep 902', env: {D: '{{paths.data}}'}}\n");
        soop.edit(Sandbox.SHOP, "components: [store]", "components: [store, extra]");
        assertThat(soop.json("deploy", "demo").node("db-1").all("components.*.state"))
                .containsExactly("running", "running");

        soop.useShop();
        assertThat(soop.json("deploy", "demo", "--yes").node("db-1").all("components.*.name"))
                .containsExactly("store");
        assertThat(soop.processes()).noneMatch(line -> line.contains("sleep 902"));
        assertThat(soop.node("demo", "shop-db-1").resolve("data/extra/x")).hasContent("x");
    }

    @Test
    void portThatAnotherProgramTookIsNamedAndNeverMistakenForReady() throws IOException {
        Doc status = soop.json("deploy", "demo");
        SupervisionIT.killWithSupervisor(status.pid("web-1"));
        int port = URI.create(status.url("web-1")).getPort();
        try (ServerSocket squatter = new ServerSocket(port, 50, InetAddress.getLoopbackAddress())) {
            assertThat(soop.run("deploy", "demo").err())
                    .contains("port " + squatter.getLocalPort() + " of web is in use");
        }
        assertThat(soop.json("deploy", "demo").one("healthy")).isEqualTo(true);
    }
}
