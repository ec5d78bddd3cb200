package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data is never left behind, or lost with its secrets, without consent. */
class DataIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private Doc first;

    @BeforeEach
    void deployWithANote() {
        soop.useShop();
        soop.demo("{nodes: {web: {count: 1}}}");
        first = soop.json("deploy", "demo");
        Web.put(first.url() + "/notes/x", "precious");
    }

    private void renameStore(String to, String keys) {
        soop.write(
                Sandbox.SHOP,
                soop.read(Sandbox.SHOP)
                        .replaceAll("\\bstore\\b", to)
                        .replace("  " + to + ":\n", "  " + to + ":\n" + keys));
    }

    private String note() {
        return Web.get(soop.json("status", "demo", "--check").url() + "/notes/x");
    }

    private String token() throws IOException {
        return Files.readString(soop.node("demo", "shop-web-1").resolve("current/web/files/conf/token.txt"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rename", "move"})
    void componentThatWouldStartEmptyNeedsConsentAndItsDataStays(String change) {
        if (change.equals("rename")) {
            renameStore("vault", "");
        } else {
            soop.edit(
                    Sandbox.SHOP,
                    "[store], count: 1}\n  web: {components: [web]",
                    "[web], count: 1}\n  web: {components: [store]");
        }
        Path old = soop.node("demo", "shop-db-1").resolve("data/store");

        assertThat(soop.run("plan", "demo").ok().out()).contains("leaves unused", old.toString());
        assertThat(soop.json("plan", "demo").all("steps.*.action")).containsOnlyOnce("leave");
        assertThat(soop.run("deploy", "demo").exits(2).err()).contains(old.toString(), "formerly", "--yes");
        assertThat(soop.json("status", "demo", "--check").pids()).isEqualTo(first.pids());

        soop.run("deploy", "demo", "--yes").ok();
        assertThat(old.resolve("x")).hasContent("precious");
        soop.run("plan", "demo", "--check").ok();
        soop.run("rollback", "demo").ok();
        assertThat(note()).isEqualTo("precious");
    }

    @Test
    void formerlyKeepsTheDataThroughAFailureARollbackAndASnapshot() {
        renameStore("vault", "    formerly: store\n");
        assertThat(soop.run("plan", "demo").ok().out())
                .contains("keeps the data of store")
                .doesNotContain("unused");
        soop.run("deploy", "demo", "--set", "shop.mode=wrong").exits(1);
        assertThat(note()).isEqualTo("precious");

        Web.put(soop.json("deploy", "demo").url() + "/notes/x", "newer");
        soop.run("snapshot", "demo").ok();
        soop.run("rollback", "demo").ok();
        assertThat(note()).isEqualTo("newer");
        Web.put(first.url() + "/notes/x", "newest");
        soop.run("restore", "demo", "--yes").ok();
        assertThat(note()).isEqualTo("newer");

        soop.edit(Sandbox.SHOP, "    formerly: store\n", "");
        soop.run("deploy", "demo").ok();
        assertThat(note()).isEqualTo("newer");

        soop.edit(Sandbox.SHOP, "components:\n", "components:\n  store: {run: sleep 600}\n");
        soop.edit(Sandbox.SHOP, "[vault], count", "[vault, store], count");
        assertThat(soop.run("plan", "demo").exits(2).err()).contains("would share the data folder");
    }

    @Test
    void formerlyThatComesLateStillFindsTheData() {
        renameStore("vault", "");
        soop.run("deploy", "demo", "--yes").ok();
        soop.edit(Sandbox.SHOP, "  vault:\n", "  vault:\n    formerly: store\n");
        soop.run("deploy", "demo").ok();
        assertThat(note()).isEqualTo("precious");
    }

    @Test
    void formerNameMayNotBeThatOfAnotherComponent() {
        soop.edit(Sandbox.SHOP, "  store:\n", "  store:\n    formerly: web\n");
        assertThat(soop.run("validate").exits(2).err()).contains("service.yaml:10:15", "two cannot share their data");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{\"format\":1,\"servi", "{\"format\":1}", "\0\0\0\nlock x\ncomponent y\n"})
    void damagedRecordIsMendedFromACopyWithItsSecrets(String damage) throws IOException {
        String token = token();
        for (String node : List.of("shop-db-1", "shop-web-1")) {
            Files.writeString(soop.node("demo", node).resolve("record.json"), damage);
        }
        Files.delete(soop.node("demo", "shop-web-1").resolve("record.json.bak"));
        assertThat(soop.run("status", "demo", "--check").exits(5).out()).contains("record.json is damaged");

        // Without its record, a node must still come back from a failed deploy.
        soop.run("deploy", "demo", "--set", "shop.mode=wrong").exits(1);
        assertThat(Web.get(first.url())).isEqualTo("hello from 1.0.0\n");
        soop.run("deploy", "demo").ok();

        assertThat(token()).isEqualTo(token);
        assertThat(note()).isEqualTo("precious");
    }

    @Test
    void withEveryCopyOfTheRecordGoneNoSecretIsReplacedUnasked() throws IOException {
        String token = token();
        List<Path> records = Stream.of("shop-db-1", "shop-web-1")
                .map(node -> soop.node("demo", node).resolve("record.json"))
                .toList();
        for (Path record : records) {
            Files.writeString(record, "{");
            Files.delete(record.resolveSibling("record.json.bak"));
        }
        assertThat(soop.run("deploy", "demo", "--yes").exits(1).err()).contains("Keep it", "token", "/current/");
        for (Path record : records) {
            Files.delete(record);
        }
        assertThat(soop.run("deploy", "demo").exits(2).err()).contains("generates token of shop anew");

        String env = Files.readString(soop.node("demo", "shop-web-1").resolve("current/web/env"));
        soop.run("deploy", "demo", "--set", "shop.token=" + env.replaceFirst("(?s).*TOKEN='(.*?)'.*", "$1"))
                .ok();
        assertThat(token()).isEqualTo(token);
    }

    @Test
    void noOldCodeRunsDuringAnIrreversibleMigrationEvenOnNodesThatAreToGo() {
        soop.demo("{nodes: {web: {count: 2}}}");
        Doc two = soop.json("deploy", "demo");
        soop.version("2.0.0");
        soop.demo("{nodes: {web: {count: 1}}}");
        soop.hooks("{migrate: {run: 'if kill -0 %d || kill -0 %d; then exit 9; fi', irreversible: true}}"
                .formatted(two.pid("web-1"), two.pid("web-2")));

        assertThat(Web.get(soop.json("deploy", "demo").url())).isEqualTo("hello from 2.0.0\n");
    }
}
