package dev.soop.provider.docker;

import dev.soop.definition.DockerSettings;
import dev.soop.node.Layout;
import dev.soop.node.Script;
import dev.soop.provider.Provider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The containers that an environment asks for. */
record ContainerSpec(String environment, DockerSettings settings) {
    /** The capability is for the mounts of boot.sh and of systemd, which Docker's AppArmor profile forbids too. */
    private static final List<String> FOR_SYSTEMD = List.of(
            "--cap-add=SYS_ADMIN",
            "--security-opt=apparmor=unconfined",
            "--cgroupns=private",
            "--tmpfs=/run:exec",
            "--tmpfs=/run/lock",
            "--env=container=docker",
            "--stop-signal=SIGRTMIN+3");

    /** The arguments of {@code docker create}. */
    List<String> creation(Provider.Order order, String network, DockerSubnet subnet, String address) {
        List<String> line = new ArrayList<>(List.of(
                "create",
                "--pull=never",
                "--name=" + order.id().name(),
                "--hostname=" + order.id().name(),
                "--network=" + network,
                "--ip=" + address,
                "--user=0",
                // Docker makes this folder before the container runs.
                "--workdir=" + Layout.STANDARD.root(),
                "--no-healthcheck",
                "--stop-timeout=90",
                "--entrypoint=/bin/sh"));
        Map<String, String> labels = Labels.ofNode(environment, order.id());
        labels.put(Labels.ADDRESS, address);
        labels.put(Labels.SUBNET, subnet.cidr());
        labels.put(Labels.SYSTEMD, String.valueOf(settings.systemd()));
        line.addAll(Labels.options(labels));
        order.publicPorts().stream().distinct().forEach(port -> line.add("--publish=127.0.0.1::" + port));
        Optional<DockerSettings.Size> size =
                Optional.ofNullable(settings.sizes().get(order.size()));
        size.map(DockerSettings.Size::cpus).ifPresent(cpus -> line.add("--cpus=" + cpus));
        size.map(DockerSettings.Size::memory).ifPresent(memory -> line.add("--memory=" + memory));
        line.addAll(settings.systemd() ? FOR_SYSTEMD : List.of("--init", "--stop-signal=SIGTERM"));
        Script main = Script.named(ContainerSpec.class, settings.systemd() ? "boot" : "idle");
        line.addAll(List.of(settings.image(), "-c", main.text()));
        return line;
    }
}
