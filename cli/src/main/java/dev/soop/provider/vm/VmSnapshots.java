package dev.soop.provider.vm;

import dev.soop.base.Failure;
import dev.soop.node.Node;
import dev.soop.provider.Snapshots;
import dev.soop.provider.vm.VmRegistry.RegisteredVm;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Snapshots of whole VMs, memory included. The label names one only while the hypervisor has all of it. */
record VmSnapshots(VmRegistry registry, VmBoot boot) implements Snapshots {
    @Override
    public List<Part> list(String domain, List<Node> nodes) {
        return registry.list(domain).stream()
                .map(RegisteredVm::label)
                .flatMap(vm -> vm.snapshots().stream()
                        .map(saved -> new Part(
                                saved.name(), vm.node(), saved.of(), Instant.parse(saved.taken()), saved.name())))
                .toList();
    }

    @Override
    public Part take(Part part, Node node) {
        on(part, vm -> {
            // So that the disk is of use even where the memory cannot be loaded.
            boot.step(vm, "flush");
            registry.hypervisor().snapshot(vm.name(), part.name());
            boot.setClock(vm);
            registry.save(
                    vm.with(new Label.Saved(part.name(), part.of(), part.taken().toString())));
        });
        return new Part(part.name(), part.node(), part.of(), part.taken(), part.name());
    }

    /** The guest need not answer, and comes back without the lock of this run. A part still goes with its VM. */
    @Override
    public boolean outlivesNode(Part part) {
        return true;
    }

    @Override
    public void restore(Part part, @Nullable Node node) {
        on(part, vm -> {
            Label restoring = registry.save(vm.in(Label.Phase.RESTORING));
            registry.hypervisor().stop(vm.name());
            registry.hypervisor().restore(vm.name(), part.name());
            boot.finish(new RegisteredVm(restoring, false));
        });
    }

    @Override
    public void delete(Part part, @Nullable Node node) {
        on(part, vm -> {
            registry.save(vm.without(part.name()));
            registry.hypervisor().deleteSnapshot(vm.name(), part.name());
        });
    }

    private void on(Part part, Consumer<Label> work) {
        registry.changing(
                part.node().domain(),
                () -> work.accept(registry.find(part.node())
                        .orElseThrow(
                                () -> Failure.failed("the VM " + part.node() + " is gone, and its snapshots with it."))
                        .label()));
    }
}
