package dev.soop.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.compatibility.Fixtures;
import dev.soop.definition.EnvironmentDefinition;
import dev.soop.definition.NodeId;
import dev.soop.node.Approach;
import dev.soop.node.Machine;
import dev.soop.node.Operator;
import dev.soop.node.ssh.Login;
import dev.soop.node.ssh.SshKey;
import dev.soop.provider.Provider;
import dev.soop.provider.Providers;
import dev.soop.provider.Snapshots;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's soop knows the machines and snapshots that each release tagged. It logs in nowhere. */
class AwsFormatsIT extends AwsTestBase {
    @ParameterizedTest
    @MethodSource(Fixtures.OF_EVERY_RELEASE)
    void machineAndSnapshotAreFoundByTheirTags(Fixtures fixtures) throws IOException {
        Map<String, String> machineTags = fixtures.labels("aws-tags.json", "machine");
        Map<String, String> imageTags = fixtures.labels("aws-tags.json", "image");
        Object instance = AwsRig.search(
                        "run_instances",
                        Map.of("ImageId", AwsRig.IMAGE, "MinCount", 1, "MaxCount", 1),
                        "Instances[].InstanceId")
                .get(0);
        Object image = AwsRig.boto("create_image", Map.of("InstanceId", instance, "Name", aws.domain))
                .get("ImageId");
        tag(instance, machineTags);
        tag(image, imageTags);
        NodeId node = new NodeId(aws.domain, "notes", "app", 1);

        try (Provider provider = provider()) {
            List<Machine> machines = provider.find(aws.domain).machines();

            assertThat(machines).extracting(Machine::id).containsExactly(node);
            Login login = ((Approach.OverSsh) machines.get(0).transport().approach()).login();
            assertThat(login.user()).isEqualTo("soop-admin");
            assertThat(login.hostKeys())
                    .isEqualTo(new Login.Pinned(List.of(
                            SshKey.parse(machineTags.get("soop:host-key")).orElseThrow())));
            Instant taken = Instant.ofEpochMilli(Long.parseLong(imageTags.get("soop:taken")));
            assertThat(provider.snapshots().list(aws.domain, List.of()))
                    .containsExactly(new Snapshots.Part("first", node, 1, taken, (String) image));
        } finally {
            AwsRig.boto("deregister_image", Map.of("ImageId", image));
            AwsRig.boto("terminate_instances", Map.of("InstanceIds", List.of(instance)));
        }
    }

    private Provider provider() {
        String keys = AwsRig.environment(aws.proxy.url())
                + "allow: {ssh: [%1$s], public: [%1$s]}".formatted(CloudUser.OWN_ADDRESS);
        EnvironmentDefinition environment =
                aws.workspace.write("environments/aws.yaml", keys).open().environment("aws");
        return Providers.open(aws.workspace.caller(), environment, new Operator.Absent(System.err::println));
    }

    /** In this test's own domain, since others share the emulator. */
    private void tag(Object resource, Map<String, String> tags) {
        assertThat(tags.put("soop:domain", aws.domain)).isNotNull();
        List<Map<String, String>> pairs = tags.entrySet().stream()
                .map(tag -> Map.of("Key", tag.getKey(), "Value", tag.getValue()))
                .toList();
        AwsRig.boto("create_tags", Map.of("Resources", List.of(resource), "Tags", pairs));
    }
}
