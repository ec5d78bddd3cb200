package dev.soop.cloud;

class AwsDeployIT extends DeployContract {
    @Override
    RigAccount account() {
        return new AwsRigAccount();
    }
}
