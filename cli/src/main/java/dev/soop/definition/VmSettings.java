package dev.soop.definition;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * Nodes are virtual machines on this computer.
 *
 * @param name qemu or virtualbox
 * @param image NAME or NAME@VERSION in the image store
 * @param outside whether guests may connect to anything but their domain's nodes
 */
public record VmSettings(
        String name,
        String image,
        Map<String, Size> sizes,
        SshSettings ssh,
        List<String> authorizedKeys,
        boolean outside,
        Duration bootTimeout)
        implements ProviderSettings {

    public record Size(int cpus, int memoryMegabytes) {}
}
