package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.node.process.NodeLogs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every secret here is made of capital Qs and Zs, which nothing else prints, so that any piece of one shows. */
class MaskingIT {
    private static final String FIRST = "QZQQZZQZZZQQQZQZZQQZ";
    private static final String PIECE = "[QZ]{2}";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void workspace() {
        soop.write("environments/local.yaml", "provider: local");
        soop.write("domains/demo.yaml", "{environment: local, services: {app: {}}}");
        soop.write("service-definitions/app/service.yaml", """
                name: app
                version: 1.0.0
                config: {key: {secret: true}, hook: "true"}
                components:
                  web:
                    env: {KEY: "{{config.key}}", HOOK: "{{config.hook}}"}
                    run: echo "key $KEY."; touch "$SOOP_STATE/up"; sleep 999
                    ready: {exec: test -e "$SOOP_STATE/up"}
                    hooks: {install: echo "hook $KEY."; eval "$HOOK"}
                nodes: {web: {components: [web]}}
                """);
    }

    private Result deploy(String key, String hook) {
        return soop.run("deploy", "demo", "--set", "app.key=" + key, "--set", "app.hook=" + hook);
    }

    private static String key(int number) {
        return Integer.toBinaryString(1000 + number).replace('0', 'Q').replace('1', 'Z');
    }

    private Path log(String ending) {
        return soop.node("demo", "app-web-1").resolve("logs/web.log" + ending);
    }

    @Test
    void hookOutputThatIsCutWithinASecretShowsNoPartOfIt() {
        Result failed =
                deploy(FIRST, "printf %s $KEY; printf %7995s end; false").exits(1);

        assertThat(failed.all()).contains("[...cut...]********").doesNotContainPattern(PIECE);
    }

    @Test
    void logThatIsRotatedOrCutWithinASecretShowsNoPartOfIt() throws IOException {
        deploy(FIRST, "true").ok();
        Files.writeString(log(".3"), FIRST.substring(15) + " oldest\n");
        Files.writeString(log(".1"), "rotated " + FIRST.substring(0, 5));
        Files.writeString(log(""), FIRST.substring(5) + " newest\n");

        assertThat(soop.run("logs", "demo").ok().out())
                .isEqualTo("[...cut...]******** oldest\nrotated ******** newest\n");
        assertThat(soop.spawn("logs", "demo", "-f").awaitPrinted("newest").printed())
                .doesNotContainPattern(PIECE);

        Files.writeString(log(""), FIRST + ".".repeat(NodeLogs.roomFor(1) - 6) + "\n");
        assertThat(soop.run("logs", "demo", "-n", "1").ok().out()).startsWith("[...cut...]********..");
    }

    @Test
    void earlierSecretsStayMaskedWhateverIsDeployedOrRestored() {
        for (int number = 0; number < 7; number++) {
            deploy(key(number), "true").ok();
        }
        soop.run("snapshot", "demo", "early").ok();
        deploy(key(7), "false").exits(1);
        deploy(key(8), "true").ok();
        soop.run("rollback", "demo").ok();
        deploy(key(9), "true").ok();
        soop.run("restore", "demo", "--yes").ok();

        assertThat(log("")).content().contains(key(0), key(7), key(8), key(9));
        assertThat(soop.run("logs", "demo", "-n", "999").ok().out())
                .contains("key ********.")
                .doesNotContainPattern(PIECE);
    }

    @Test
    void followerLearnsTheSecretsOfALaterDeploy() {
        deploy(FIRST, "true").ok();
        Spawned follower = soop.spawn("logs", "demo", "-f").awaitPrinted("key ********");

        deploy(key(1), "echo second").ok();

        assertThat(follower.awaitPrinted("second").printed()).doesNotContainPattern(PIECE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"destroy demo app --yes", "deploy demo --yes"})
    void secretThatAnotherServiceLoggedOutlivesItsOwnService(String removal) throws IOException {
        soop.write("service-definitions/db/service.yaml", """
                {name: db, version: 1.0.0, components: {db: {run: sleep 999, ready: {exec: "true"}}}, nodes: {db: {components: [db]}}}
                """);
        soop.write("domains/demo.yaml", "{environment: local, services: {app: {}, db: {}}}");
        deploy(key(1), "true").ok();
        deploy(FIRST, "true").ok();
        Path db = soop.node("demo", "db-db-1");
        Files.writeString(db.resolve("logs/db.log"), "refused " + FIRST + "\n");
        soop.write("domains/demo.yaml", "{environment: local, services: {db: {}}}");

        soop.run(removal.split(" ")).ok();

        assertThat(soop.run("logs", "demo").ok().out()).isEqualTo("refused ********\n");
        assertThat(db.resolve("record.json")).content().doesNotContain(key(1));
    }
}
