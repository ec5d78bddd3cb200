package dev.soop.vm.virtualbox;

import dev.soop.base.Caller;
import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.vm.Blueprint;
import dev.soop.vm.BuildMachine;
import dev.soop.vm.Workshop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Builds images on VirtualBox. */
public final class VirtualBoxWorkshop implements Workshop {
    private final VBoxManage vbox;

    public VirtualBoxWorkshop(Caller caller) {
        this(VBoxManage.of(caller));
    }

    VirtualBoxWorkshop(VBoxManage vbox) {
        this.vbox = vbox;
    }

    @Override
    public boolean installed() {
        return vbox.installation().usable();
    }

    @Override
    public BuildMachine start(Blueprint blueprint) {
        if (blueprint.network().onlyPort().isPresent()) {
            throw Failure.badInput("VirtualBox cannot keep a guest from the network. Build with --builder qemu.");
        }
        int major = vbox.requireWorking();
        VirtualBoxBuildMachine machine =
                new VirtualBoxBuildMachine(VirtualBoxVm.in(vbox, blueprint.folder()), blueprint, freePort());
        try {
            machine.powerOn(major);
            return machine;
        } catch (RuntimeException e) {
            try {
                machine.close();
            } catch (Failure left) {
                throw new Failure(ExitCode.FAILED, Failure.describe(e) + "\n" + left.getMessage(), e);
            }
            throw e;
        }
    }

    private static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw Failure.failed("cannot find a free port", e);
        }
    }
}
