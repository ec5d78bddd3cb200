package dev.soop.provider.vm;

import dev.soop.base.PortRange;
import dev.soop.node.Operator;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Runs VMs with their ports forwarded. A port stays the same for as long as no other program takes it. */
record PortForwarding(VmRegistry registry, Operator operator) {
    static final String LOOPBACK = "127.0.0.1";

    // Below the ports of local nodes, and those of outgoing connections.
    private static final PortRange PORTS = new PortRange(12000, 8000);
    private static final int NONE = 0;
    private static final int ATTEMPTS = 20;

    /** Starts a VM that does not run. One at a time, so that two do not choose the same port. */
    synchronized Label start(Label vm) {
        List<Forward> free = vm.allForwards().stream()
                .filter(forward -> forward.host() == NONE || PortRange.free(forward.host()))
                .toList();
        if (free.size() < vm.allForwards().size()) {
            // A paused VM holds its ports itself, and lets go of them here.
            launch(vm, free);
        }
        Predicate<Integer> taken =
                port -> free.stream().noneMatch(kept -> kept.host() == port) && !PortRange.free(port);
        return apply(vm, giveUp(vm, vm.allForwards(), taken));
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
        List<Forward> chosen =
                forwards.stream().filter(forward -> forward.host() != NONE).toList();
        try {
            registry.hypervisor().start(vm.name(), chosen);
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
        registry.list(vm.node().domain())
                .forEach(entry -> entry.label().allForwards().forEach(forward -> avoided.add(forward.host())));
        return forwards.stream()
                .map(forward -> forward.host() == NONE ? pick(vm, forward.guest(), avoided) : forward)
                .toList();
    }

    private Forward pick(Label vm, int guest, Set<Integer> avoided) {
        String name = registry.folder(vm.node()) + ":" + guest;
        return new Forward(PORTS.pick(name, port -> avoided.add(port) && PortRange.free(port)), guest);
    }
}
