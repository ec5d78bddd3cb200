package dev.soop.provider.vm;

import dev.soop.base.Failure;
import dev.soop.base.Sha256;
import dev.soop.node.Operator;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Runs VMs with their ports forwarded. A port stays the same for as long as no other program takes it. */
final class PortForwarding {
    static final String LOOPBACK = "127.0.0.1";

    // Below the ports of local nodes, and those of outgoing connections.
    private static final int FIRST = 12000;
    private static final int COUNT = 8000;
    private static final int NONE = 0;
    private static final int ATTEMPTS = 20;

    private final VmRegistry registry;
    private final Operator operator;

    PortForwarding(VmRegistry registry, Operator operator) {
        this.registry = registry;
        this.operator = operator;
    }

    /** Starts a VM that does not run. One at a time, so that two do not choose the same port. */
    synchronized Label start(Label vm) {
        List<Forward> free = vm.allForwards().stream()
                .filter(forward -> forward.host() == NONE || free(forward.host()))
                .toList();
        if (free.size() < vm.allForwards().size()) {
            // A paused VM holds its ports itself, and lets go of them here.
            launch(vm, free);
        }
        return apply(
                vm,
                giveUp(
                        vm,
                        vm.allForwards(),
                        port -> free.stream().noneMatch(kept -> kept.host() == port) && !free(port)));
    }

    /** @param exactly whether a running VM stops forwarding all other ports but SSH */
    synchronized Label publish(Label vm, Set<Integer> ports, boolean exactly) {
        Set<Integer> all = new TreeSet<>(ports);
        if (!exactly) {
            vm.forwards().forEach(forward -> all.add(forward.guest()));
        }
        List<Forward> wanted = new ArrayList<>(List.of(vm.allForwards().get(0)));
        for (int port : all) {
            wanted.add(vm.forwards().stream()
                    .filter(forward -> forward.guest() == port)
                    .findFirst()
                    .orElse(new Forward(NONE, port)));
        }
        return apply(vm, wanted);
    }

    private void launch(Label vm, List<Forward> forwards) {
        try {
            registry.hypervisor()
                    .start(
                            vm.name(),
                            forwards.stream()
                                    .filter(forward -> forward.host() != NONE)
                                    .toList());
        } catch (Hypervisor.PortTaken e) {
            // The next start meets it again, and moves it.
        }
    }

    private Label apply(Label before, List<Forward> wanted) {
        Set<Integer> avoided = new HashSet<>();
        List<Forward> forwards = wanted;
        for (int attempt = 1; ; attempt++) {
            Label after = before.forwarding(choose(before, forwards, avoided));
            if (!after.equals(before)) {
                registry.save(after);
            }
            try {
                registry.hypervisor().start(after.name(), after.allForwards());
                return after;
            } catch (Hypervisor.PortTaken e) {
                if (attempt == ATTEMPTS) {
                    throw e;
                }
                avoided.add(e.port());
                forwards = giveUp(before, after.allForwards(), port -> port == e.port());
            }
        }
    }

    private List<Forward> giveUp(Label vm, List<Forward> forwards, Predicate<Integer> taken) {
        List<Forward> left = new ArrayList<>();
        for (Forward forward : forwards) {
            boolean lost = forward.host() != NONE && taken.test(forward.host());
            if (lost && vm.allForwards().contains(forward)) {
                operator.warn("another program has taken port %d, so port %d of %s moves"
                        .formatted(forward.host(), forward.guest(), vm.node()));
            }
            left.add(lost ? new Forward(NONE, forward.guest()) : forward);
        }
        return left;
    }

    private List<Forward> choose(Label vm, List<Forward> forwards, Set<Integer> avoided) {
        if (forwards.stream().noneMatch(forward -> forward.host() == NONE)) {
            return forwards;
        }
        registry.members(vm.node().domain())
                .forEach(member -> member.label().allForwards().forEach(forward -> avoided.add(forward.host())));
        List<Forward> chosen = new ArrayList<>();
        for (Forward forward : forwards) {
            chosen.add(
                    forward.host() == NONE
                            ? new Forward(pick(vm, forward.guest(), avoided), forward.guest())
                            : forward);
        }
        return chosen;
    }

    /** Starting from the name gives a domain the same URLs after a destroy, and keeps other homes apart. */
    private int pick(Label vm, int guest, Set<Integer> avoided) {
        int start = Integer.parseInt(
                Sha256.of(registry.folder(vm.node()) + ":" + guest).substring(0, 7), 16);
        for (int i = 0; i < COUNT; i++) {
            int port = FIRST + (start + i) % COUNT;
            if (avoided.add(port) && free(port)) {
                return port;
            }
        }
        throw Failure.failed("no port from %d to %d is free. Destroy a domain.".formatted(FIRST, FIRST + COUNT - 1));
    }

    private static boolean free(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
