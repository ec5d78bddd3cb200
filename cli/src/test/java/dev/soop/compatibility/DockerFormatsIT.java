package dev.soop.compatibility;

import static dev.soop.compatibility.Fixtures.DOMAIN;
import static dev.soop.compatibility.Fixtures.NODE;
import static dev.soop.e2e.DockerEnvironment.docker;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.e2e.DockerEnvironment;
import dev.soop.e2e.Sandbox;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's soop knows the containers and networks that each release labelled. */
class DockerFormatsIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @RegisterExtension
    final DockerEnvironment engine = new DockerEnvironment();

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EVERY_RELEASE)
    void containerAndNetworkAreFoundByTheirLabels(Fixtures fixtures) {
        Fixtures.useDomain(soop, engine.name, "{provider: docker, image: " + DockerEnvironment.BARE + "}");
        labelled(
                fixtures.labels("docker-labels.json", "network"),
                List.of("network", "create", "--internal"),
                engine.name);
        labelled(
                fixtures.labels("docker-labels.json", "container"),
                List.of(
                        "create",
                        "--pull=never",
                        "--init",
                        "--network=none",
                        "--hostname=" + NODE,
                        "--workdir=/var/lib/soop"),
                DockerEnvironment.BARE,
                "sleep",
                "infinity");

        assertThat(soop.run("status", DOMAIN, "--json").json().node(NODE).text("state"))
                .isEqualTo("stopped");
        docker("start", engine.containers().get(0));
        assertThat(soop.json("destroy", DOMAIN, "--yes").all("destroyed.*")).containsExactly(NODE);
        assertThat(engine.containers()).isEmpty();
        assertThat(engine.networks()).isEmpty();
    }

    /** In this test's own environment, since others share the engine. */
    private void labelled(Map<String, String> labels, List<String> command, String... operands) {
        assertThat(labels.put("dev.soop.environment", engine.name)).isNotNull();
        List<String> line = new ArrayList<>(command);
        labels.forEach((key, value) -> line.add("--label=" + key + "=" + value));
        line.addAll(List.of(operands));
        docker(line.toArray(String[]::new));
    }
}
