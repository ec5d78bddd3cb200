package dev.soop.cloud;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** These go straight to the rig, where botocore checks each signature. */
class AwsSigningIT extends AwsTestBase {
    @Test
    void sessionKeysOfAProcessSignEveryRequest() {
        String printed = Json.line(Map.of(
                "Version",
                1,
                "AccessKeyId",
                "ASIAPROCESS",
                "SecretAccessKey",
                AwsRig.SECRET,
                "SessionToken",
                "a+b/c=",
                "Expiration",
                Instant.now().plusSeconds(3600).toString()));
        aws.workspace
                .write("keys.json", printed)
                .write("home/.aws/config", "[profile work]\ncredential_process = cat keys.json\n");

        aws.openWith(AwsRig.environment(AwsRig.ENDPOINT) + "profile: work").launch(aws.launch(1));

        assertThat(AwsRig.instances(aws.domain)).hasSize(1);
    }

    @Test
    void wrongSecretIsRefusedInPlainWords() {
        aws.workspace.variable("AWS_ACCESS_KEY_ID", "AKIAOTHER").variable("AWS_SECRET_ACCESS_KEY", "mistyped");
        assertThatThrownBy(
                        () -> aws.openWith(AwsRig.environment(AwsRig.ENDPOINT)).instances(aws.domain))
                .hasMessageContaining("does not accept the keys in AWS_ACCESS_KEY_ID")
                .hasMessageNotContaining("mistyped");
    }

    @Test
    void regionAndTokenReachTheRequest() {
        aws.workspace.variable("AWS_SESSION_TOKEN", "token");
        aws.proxy.always(request -> true, FaultProxy.Fault.answer(200, "<DescribeInstancesResponse/>"));

        aws.openWith(AwsRig.environment(aws.proxy.url()).replace(AwsRig.REGION, "ap-southeast-7"))
                .instances(aws.domain);

        Map<String, List<String>> headers = aws.proxy.requests().get(0).headers();
        assertThat(headers.get("Authorization").get(0)).contains("/ap-southeast-7/ec2/", "x-amz-security-token");
        assertThat(headers.get("X-amz-security-token")).containsExactly("token");
    }
}
