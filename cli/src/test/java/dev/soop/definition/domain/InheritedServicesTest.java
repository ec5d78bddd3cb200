package dev.soop.definition.domain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.definition.BoundService;
import dev.soop.definition.ConfigValue;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.Overrides;
import dev.soop.definition.Role;
import dev.soop.definition.RoleOverride;
import dev.soop.definition.ServiceEntry;
import dev.soop.definition.TestWorkspace;
import dev.soop.definition.Version;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InheritedServicesTest {
    @TempDir
    Path root;

    private TestWorkspace files;

    @BeforeEach
    void defineProduction() {
        files = new TestWorkspace(root)
                .service("", "config: {a: x, b: x, token: {secret: true, generate: true}}")
                .write("environments/east.yaml", "{provider: local, protected: true}")
                .write("domains/production.yaml", """
                        id: live
                        environment: east
                        approval: true
                        ephemeral: true
                        ttl: 1d
                        services:
                          shop:
                            version: 1.10
                            config: {a: one, b: two, token: {command: vault read, timeout: 5s}}
                            nodes:
                              web: {count: 5, size: large, environments: [east, local]}
                        """);
    }

    private DomainDefinition dev(String keys) {
        files.write(TestWorkspace.DOMAIN, "extends: production\nenvironment: local\n" + keys);
        return files.open().domain("dev", Overrides.NONE);
    }

    @Test
    void servicesMergeKeyByKeyButASourceIsReplacedWhole() {
        ServiceEntry shop = dev("services: {shop: {config: {b: mine, token: {env: T}}, nodes: {web: {count: 1}}}}")
                .service("shop");

        assertThat(shop.version()).isEqualTo(new Version("1.10"));
        assertThat(shop.config().get("token").source()).isEqualTo(new ConfigValue.FromVariable("T"));
        BoundService bound = files.bind("shop.token=set");
        assertThat(Stream.of("a", "b", "token")
                        .map(key -> bound.settings().get(key).read()))
                .containsExactly("one", "mine", "set");
        assertThat(bound.roles().get("web")).extracting(Role::count, Role::size).containsExactly(1, "large");
    }

    @Test
    void nothingButServicesIsInherited() {
        DomainDefinition dev = dev("");

        assertThat(dev.id()).isEqualTo("dev");
        assertThat(dev.ttl()).isEmpty();
        assertThat(dev.environmentsOf("shop", "web")).isEmpty();
        assertThat(List.of(dev.needsApproval(), dev.ephemeral(), dev.isProtected()))
                .containsOnly(false);
        assertThat(files.write(TestWorkspace.DOMAIN, "extends: production").problems())
                .containsExactly(
                        "dev.yaml:1:1: the environment is not inherited. Add the key \"environment\" to this file.");
    }

    @Test
    void withoutRemovesAServiceAPinOrAValueBeforeTheFilesOwnKeysApply() {
        assertThat(dev("without: shop").services()).isEmpty();
        assertThat(dev("without: shop.config\nservices: {shop: {config: {b: x}}}")
                        .service("shop")
                        .config())
                .containsOnlyKeys("b");
        assertThat(dev("without: '*.nodes'").service("shop").nodes()).isEmpty();

        ServiceEntry shop = dev("without: ['*.version', shop.config.token, shop.nodes.web.size]")
                .service("shop");

        assertThat(shop.version()).isNull();
        assertThat(shop.config()).containsOnlyKeys("a", "b");
        assertThat(shop.nodes().get("web"))
                .extracting(RoleOverride::count, RoleOverride::size)
                .containsExactly(5, null);
    }

    @Test
    void chainMergesInOrderAndAMistakeIsReportedOnceWhereItStands() {
        files.write("domains/small.yaml", """
                        extends: production
                        environment: local
                        without: shop.version
                        services:
                          shop:
                            config: {a: small, tokn: x}
                        """)
                .write(TestWorkspace.DOMAIN, "extends: small.yaml\nenvironment: local\nwithout: shop.config.tken");

        assertThat(files.problems())
                .satisfiesExactly(
                        first -> assertThat(first)
                                .startsWith("dev.yaml:3:10: nothing inherited")
                                .contains("Did you mean"),
                        second -> assertThat(second).startsWith("small.yaml:6:24: service \"shop\" has no config key"));
        files.write(TestWorkspace.DOMAIN, "extends: small\nenvironment: local\nwithout: shop.config.tokn");
        assertThat(files.bind().settings().get("a").read()).isEqualTo("small");
        assertThat(files.open().domain("dev", Overrides.NONE).service("shop").version())
                .isNull();
    }

    @Test
    void circleUnknownFileAndStrayWithoutAreNamed() {
        files.write("domains/production.yaml", "{extends: dev, environment: local}");
        assertThatThrownBy(() -> dev(""))
                .hasMessageContaining("domains/production.yaml:1:11: extends goes in a circle")
                .hasMessageContaining("domains/dev.yaml → domains/production.yaml → domains/dev.yaml");

        files.write("domains/production.yaml", "{extends: dve, environment: local}")
                .write(TestWorkspace.DOMAIN, "{without: shop, environment: local, services: {}}");
        assertThat(files.problems())
                .containsExactly(
                        "dev.yaml:1:2: without goes with extends only.",
                        "production.yaml:1:11: domains/ has no domain \"dve\". Did you mean \"dev\"?");
    }

    @ParameterizedTest
    @CsvSource({"90m, PT1H30M", "3d, P3D", "1d 12h, PT36H", "2w, P14D", "365d, P365D"})
    void ttlRunsToDays(String typed, Duration meant) {
        assertThat(dev("ttl: " + typed).ttl()).contains(meant);
    }

    @ParameterizedTest
    @ValueSource(strings = {"3", "0h", "-1h", "3M", "3mo", "366d", "1.5d", "99999999w", "never"})
    void ttlThatCouldBeMisreadIsRefused(String typed) {
        assertThatThrownBy(() -> dev("ttl: " + typed)).hasMessageContaining("dev.yaml:3:6: ttl must be a time");
    }
}
