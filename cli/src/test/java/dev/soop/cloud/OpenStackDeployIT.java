package dev.soop.cloud;

class OpenStackDeployIT extends DeployContract {
    @Override
    RigAccount account() {
        return new OpenStackRigAccount();
    }
}
