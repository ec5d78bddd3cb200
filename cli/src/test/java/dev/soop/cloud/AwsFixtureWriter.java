package dev.soop.cloud;

import static dev.soop.compatibility.Fixtures.DOMAIN;

import dev.soop.base.Json;
import dev.soop.compatibility.Build;
import dev.soop.compatibility.Fixtures;
import dev.soop.e2e.Doc;
import dev.soop.e2e.Sandbox;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Records the tags that the released build gives a machine and its snapshot. Only .ci/write-fixtures runs it. */
class AwsFixtureWriter {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @Test
    void machineIsLaunchedAndSaved() {
        Build released = Build.released();
        RigAccount aws = new AwsRigAccount();
        try (CloudUser tenant = new CloudUser(soop, aws)) {
            Fixtures.useNotes(soop);
            String domain = tenant.domain(DOMAIN, aws.name(), "{notes: {}}");

            released.json(soop, "deploy", domain);
            released.json(soop, "snapshot", domain, "first", "--live");

            Map<String, Object> image = new TreeMap<>();
            AwsRig.search("describe_images", AwsRig.of(domain), "Images[].Tags[]").stream()
                    .map(Doc::new)
                    .forEach(tag -> image.put(tag.text("Key"), tag.one("Value")));
            Map<String, Object> machine = new TreeMap<>(aws.vm(domain, "app-1").tags());
            Fixtures.draft()
                    .write(
                            "aws-tags.json",
                            Json.pretty(new TreeMap<>(Map.of("machine", machine, "image", image))) + "\n");
        }
    }
}
