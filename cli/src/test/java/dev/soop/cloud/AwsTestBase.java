package dev.soop.cloud;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test its own clouds. The rig refuses any request that EC2's service model does not allow. */
abstract class AwsTestBase {
    AwsClouds aws;

    @BeforeEach
    void openBench(@TempDir Path root) {
        AwsRig.require();
        aws = new AwsClouds(root);
    }

    @AfterEach
    void closeBench() {
        if (aws != null) {
            aws.close();
        }
    }
}
