package dev.soop.vm.qemu;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.vm.Hypervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Spec;

/** VMs that are QEMU processes. QEMU keeps no list of them, so the folders are that list. */
public final class QemuHypervisor implements Hypervisor {
    private final Qemu qemu;
    private final Path environment;

    /** @param environment the folder of the environment's domains */
    public QemuHypervisor(Caller caller, Path environment) {
        this.qemu = new Qemu(caller);
        this.environment = environment;
    }

    @Override
    public String installation() {
        String emulator = qemu.emulator();
        qemu.img("--version");
        String accelerator = qemu.accelerator();
        return emulator + (accelerator.equals("tcg") ? ", emulating: slow without /dev/kvm" : " with " + accelerator);
    }

    @Override
    public List<Vm> list(String domain) {
        return Io.get("cannot list the VMs of " + domain, () -> {
            boolean connected = hub(domain).alive();
            List<Vm> found = new ArrayList<>();
            for (String node : nodes(domain)) {
                Name name = new Name(domain, node);
                found.add(new Vm(name, connected && vm(name).running(), vm(name).label()));
            }
            return found;
        });
    }

    @Override
    public void create(Spec spec) {
        on(spec.name(), "create", vm -> vm.create(spec));
    }

    @Override
    public void label(Name name, String label) {
        on(name, "label", vm -> vm.label(label));
    }

    @Override
    public void start(Name name, List<Forward> forwards) {
        on(name, "start", vm -> {
            connect(name.domain());
            vm.start(forwards);
        });
    }

    private synchronized void connect(String domain) throws IOException {
        hub(domain).serve(nodes(domain));
    }

    @Override
    public void stop(Name name) {
        on(name, "stop", QemuVm::stop);
    }

    @Override
    public void snapshot(Name name, String snapshot) {
        on(name, "take a snapshot of", vm -> vm.snapshot(snapshot));
    }

    @Override
    public void restore(Name name, String snapshot) {
        on(name, "restore " + snapshot + " on", vm -> vm.restore(snapshot));
    }

    @Override
    public void deleteSnapshot(Name name, String snapshot) {
        on(name, "delete the snapshot " + snapshot + " of", vm -> vm.deleteSnapshot(snapshot));
    }

    @Override
    public void destroy(Name name) {
        on(name, "destroy", QemuVm::destroy);
    }

    @Override
    public void cleanUp(String domain) {
        Io.run("cannot remove the network of " + domain, () -> hub(domain).remove());
    }

    private List<String> nodes(String domain) throws IOException {
        return Folders.list(environment.resolve(domain)).stream()
                .filter(Files::isDirectory)
                .map(folder -> String.valueOf(folder.getFileName()))
                .toList();
    }

    private void on(Name name, String verb, Action action) {
        try {
            action.on(vm(name));
        } catch (PortTaken e) {
            throw e;
        } catch (IOException e) {
            throw Failure.failed("cannot " + verb + " " + name, e);
        } catch (Failure e) {
            throw new Failure(e.exitCode(), "cannot " + verb + " " + name + ": " + Failure.describe(e), e);
        }
    }

    private QemuVm vm(Name name) {
        return new QemuVm(qemu, name.folder(environment), hub(name.domain()));
    }

    private NetworkHub hub(String domain) {
        return new NetworkHub(qemu, environment.resolve(domain));
    }

    @FunctionalInterface
    private interface Action {
        void on(QemuVm vm) throws IOException;
    }
}
