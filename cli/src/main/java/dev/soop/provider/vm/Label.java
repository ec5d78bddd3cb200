package dev.soop.provider.vm;

import dev.soop.base.Failure;
import dev.soop.base.Json;
import dev.soop.definition.NodeId;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * All that soop knows of a VM. The hypervisor keeps it, as JSON.
 *
 * @param slot its number in the domain, from which its addresses follow
 * @param image what it was cloned from, as NAME@VERSION
 * @param sshPort on 127.0.0.1
 * @param forwards those of the public ports
 */
public record Label(
        int format,
        NodeId node,
        int slot,
        String image,
        String login,
        String hostKey,
        Phase phase,
        int sshPort,
        List<Forward> forwards,
        List<Saved> snapshots) {
    static final int FORMAT = 1;
    static final int SSH = 22;

    /** Set before the work that it names, so that the next run finishes what a killed one began. */
    public enum Phase {
        /** It has never been used, so nothing is lost with it. */
        NEW,
        WAKING,
        RESTORING,
        READY
    }

    /** @param taken in ISO 8601 */
    public record Saved(String name, int of, String taken) {}

    static Label parse(Hypervisor.Vm vm) {
        try {
            if (Integer.valueOf(FORMAT).equals(Json.readObject(vm.label()).get("format"))) {
                Label label = Json.read(Label.class, vm.label());
                if (Stream.of(label.node, label.login, label.hostKey, label.phase, label.forwards, label.snapshots)
                        .allMatch(Objects::nonNull)) {
                    return label;
                }
            }
        } catch (IOException e) {
            throw Failure.failed(unreadable(vm), e);
        }
        throw Failure.failed(unreadable(vm));
    }

    private static String unreadable(Hypervisor.Vm vm) {
        return "the label of the VM " + vm.name() + " is damaged, or was written by a newer soop. Upgrade soop, or"
                + " stop the VM and delete it with its folder";
    }

    Hypervisor.Name name() {
        return name(node);
    }

    static Hypervisor.Name name(NodeId node) {
        return new Hypervisor.Name(node.domain(), node.name());
    }

    VmAddresses addresses() {
        return new VmAddresses(slot);
    }

    /** SSH comes first. */
    List<Forward> allForwards() {
        return Stream.concat(Stream.of(new Forward(sshPort, SSH)), forwards.stream())
                .toList();
    }

    Label in(Phase next) {
        return new Label(format, node, slot, image, login, hostKey, next, sshPort, forwards, snapshots);
    }

    /** @param all SSH comes first */
    Label forwarding(List<Forward> all) {
        List<Forward> others = List.copyOf(all.subList(1, all.size()));
        return new Label(
                format, node, slot, image, login, hostKey, phase, all.get(0).host(), others, snapshots);
    }

    Label with(Saved snapshot) {
        return keeping(Stream.concat(without(snapshot.name()).snapshots.stream(), Stream.of(snapshot)));
    }

    Label without(String snapshot) {
        return keeping(snapshots.stream().filter(saved -> !saved.name().equals(snapshot)));
    }

    private Label keeping(Stream<Saved> kept) {
        return new Label(format, node, slot, image, login, hostKey, phase, sshPort, forwards, kept.toList());
    }
}
