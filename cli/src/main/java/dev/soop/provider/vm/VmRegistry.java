package dev.soop.provider.vm;

import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.base.Json;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.node.Operator;
import dev.soop.vm.Hypervisor;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** An environment's VMs with their labels and folders. Whoever changes any holds its domain's mutex. */
final class VmRegistry {
    record RegisteredVm(Label label, boolean running) {
        NodeId node() {
            return label.node();
        }

        boolean usable() {
            return running && label.phase() == Label.Phase.READY;
        }
    }

    private final Hypervisor hypervisor;
    private final Path folder;
    private final Operator operator;
    private final Map<NodeId, Label> lastSeen = new ConcurrentHashMap<>();

    VmRegistry(Hypervisor hypervisor, Path folder, Operator operator) {
        this.hypervisor = hypervisor;
        this.folder = folder;
        this.operator = operator;
    }

    Hypervisor hypervisor() {
        return hypervisor;
    }

    /** Has a folder for each domain. */
    Path folder() {
        return folder;
    }

    Path folder(NodeId node) {
        return Label.name(node).folder(folder);
    }

    Path console(NodeId node) {
        return folder(node).resolve("console.log");
    }

    /** The private key that soop logs in with. */
    Path key(NodeId node) {
        return folder(node).resolve("id_ed25519");
    }

    /** A VM without a label is half-made, and left out. */
    List<RegisteredVm> list(String domain) {
        List<RegisteredVm> all = hypervisor.list(domain).stream()
                .filter(vm -> !vm.label().isEmpty())
                .map(vm -> new RegisteredVm(Label.parse(vm), vm.running()))
                .sorted(Comparator.comparing(RegisteredVm::node))
                .toList();
        all.forEach(registered -> lastSeen.put(registered.node(), registered.label()));
        return all;
    }

    Optional<RegisteredVm> find(NodeId node) {
        return list(node.domain()).stream()
                .filter(registered -> registered.node().equals(node))
                .findFirst();
    }

    /** Without asking the hypervisor: forwards change during a run, after its machines were found. */
    Label latest(Label label) {
        return lastSeen.getOrDefault(label.node(), label);
    }

    Label save(Label label) {
        hypervisor.label(label.name(), Json.line(label));
        lastSeen.put(label.node(), label);
        return label;
    }

    void remove(Hypervisor.Name vm) {
        hypervisor.destroy(vm);
        delete(vm.folder(folder));
    }

    /** Removes what a killed run left unusable. A first boot that was cut off cannot be trusted to repeat. */
    void sweep(String domain) {
        hypervisor.list(domain).stream()
                .filter(vm -> vm.label().isEmpty()
                        || (!vm.running() && Label.parse(vm).phase() == Label.Phase.NEW))
                .forEach(vm -> remove(vm.name()));
    }

    void clear(String domain) {
        Parallel.each(hypervisor.list(domain), vm -> remove(vm.name()));
        hypervisor.cleanUp(domain);
        delete(folder.resolve(domain));
    }

    void changing(String domain, Runnable work) {
        changingTo(domain, () -> {
            work.run();
            return domain;
        });
    }

    <T> T changingTo(String domain, Supplier<T> work) {
        Runnable note = () -> operator.warn("waiting for another run, which is at work on the VMs of " + domain);
        return new DomainMutex(folder.resolve(domain + ".lock"), note).holding(work);
    }

    private static void delete(Path folder) {
        Io.run("cannot delete " + folder, () -> Folders.delete(folder));
    }
}
