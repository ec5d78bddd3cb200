package dev.soop.provider.vm;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.node.Call;
import dev.soop.node.Node;
import dev.soop.provider.guest.FirstBoot;
import dev.soop.provider.vm.VmRegistry.RegisteredVm;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;

/** Takes a VM from any phase to being ready. Each step can be repeated. */
record VmBoot(VmRegistry registry, PortForwarding forwarding, GuestAccess access, Duration patience) {
    private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);
    private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(5);

    Label finish(RegisteredVm entry) {
        if (entry.usable()) {
            return entry.label();
        }
        Label vm = entry.label();
        if (vm.phase() == Label.Phase.READY) {
            vm = registry.save(vm.in(Label.Phase.WAKING));
        }
        try {
            vm = forwarding.start(vm);
            settle(vm);
        } catch (Failure e) {
            throw Thread.currentThread().isInterrupted() ? e : giveUp(registry.latest(vm), e);
        }
        return registry.save(vm.in(Label.Phase.READY));
    }

    private void settle(Label vm) {
        switch (vm.phase()) {
            case NEW -> step(vm, "await");
            case RESTORING -> step(vm, "unlock");
            default -> step(vm, "settle");
        }
        if (vm.phase() != Label.Phase.NEW) {
            setClock(vm);
        }
    }

    /** A guest's clock stands still while the guest does. */
    void setClock(Label vm) {
        step(vm, "answer");
        step(vm, "clock", String.valueOf(Instant.now().plusMillis(500).getEpochSecond()));
    }

    /** Runs a step of the script on a VM that may still be booting. */
    void step(Label vm, String... step) {
        Call.Reply reply =
                sendOnceUp(vm, new Call(FirstBoot.step(vm.node().name(), step), Call.Payload.NONE, patience));
        if (reply.status() == FirstBoot.CLOUD_INIT_FAILED) {
            throw Failure.failed("cloud-init failed on " + vm.node()
                    + Node.quoted(reply.errors().lines().toList()));
        }
        FirstBoot.output(vm.node(), reply);
    }

    /** The host's shutdown is a power cut to a guest, so a deploy should not end in the guest's cache. */
    void flush(Label vm) {
        try {
            Call.of(FirstBoot.step(vm.node().name(), "flush")).send(access.to(vm));
        } catch (IOException e) {
            // The steps that need this node report that it does not answer.
        }
    }

    private Call.Reply sendOnceUp(Label vm, Call call) {
        Instant began = Instant.now();
        Instant deadline = began.plus(patience);
        Instant nextCheck = began;
        String reason = "nothing answers at its SSH port";
        while (true) {
            try {
                // A slow guest greets slowly, and each try that is given up costs it a process later.
                Duration waited = Duration.between(began, Instant.now());
                if (access.open(vm, waited.dividedBy(6).plusSeconds(2))) {
                    return call.send(access.to(vm));
                }
            } catch (IOException e) {
                // sshd may answer before cloud-init has set its key and the login.
                reason = Failure.describe(e);
            }
            if (Instant.now().isAfter(nextCheck)) {
                if (registry.find(vm.node()).filter(RegisteredVm::running).isEmpty()) {
                    throw Failure.failed(vm.node() + " stopped before it was ready.");
                }
                nextCheck = Instant.now().plus(BETWEEN_CHECKS);
            }
            if (Instant.now().isAfter(deadline)) {
                throw Failure.failed(
                        "%s was not ready after %ds: %s\nIts image needs cloud-init and sshd. On a slow machine, raise the environment's bootTimeout."
                                .formatted(vm.node(), patience.toSeconds(), reason));
            }
            Parallel.pause(BETWEEN_TRIES);
        }
    }

    private Failure giveUp(Label vm, Failure cause) {
        String message = Failure.describe(cause) + ConsoleLog.ending(registry.console(vm.node()));
        if (vm.phase() == Label.Phase.NEW) {
            registry.remove(vm.name());
            return new Failure(cause.exitCode(), message + "\nThe VM held nothing yet, and was removed.", cause);
        }
        // From now on it counts as a node that does not answer, which does not stand in the way of a restore.
        registry.save(vm.in(Label.Phase.READY));
        return new Failure(
                cause.exitCode(), message + "\nThe VM is kept, with its data, in " + registry.folder(vm.node()), cause);
    }
}
