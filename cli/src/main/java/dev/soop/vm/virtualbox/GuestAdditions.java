package dev.soop.vm.virtualbox;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Io;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** VirtualBox's drivers for guests, which are installed from the CD that comes with it. */
record GuestAdditions(VirtualBoxVm machine) {
    private static final String VARIABLE = "SOOP_VIRTUALBOX_ADDITIONS";
    private static final String NONE = "none";

    /** Finds a mistake in the variable before the installation, and not after it. */
    void check() {
        named().filter(file -> !Files.isRegularFile(file)).ifPresent(file -> {
            throw Failure.badInput(VARIABLE + " names " + file + ", which is not a file. Set it to"
                    + " VBoxGuestAdditions.iso or to none, or unset it.");
        });
    }

    /** Puts the CD in the first drive, and returns the script that installs from it; empty if the user wants none. */
    Optional<String> insert() {
        if (setting().equals(Optional.of(NONE))) {
            return Optional.empty();
        }
        // VBoxManage takes this word for the ISO that came with it.
        String medium = named().map(Path::toString).orElse("additions");
        try {
            new VmHardware(machine).changeCd(medium);
        } catch (Failure e) {
            throw new Failure(
                    e.exitCode(),
                    "cannot attach the Guest Additions: " + e.getMessage()
                            + "\nInstall the package virtualbox-guest-additions-iso, or set " + VARIABLE
                            + " to the ISO, or to none for an image without them.",
                    e);
        }
        return Optional.of(Io.resource(GuestAdditions.class, "guest-additions.sh"));
    }

    boolean isCd(Path file) {
        return file.endsWith("VBoxGuestAdditions.iso") || named().equals(Optional.of(file));
    }

    private Optional<Path> named() {
        Caller caller = machine.vbox().installation().caller();
        return setting()
                .filter(value -> !value.equals(NONE))
                .map(value -> RealPath.of(caller.path(caller.directory(), value)));
    }

    private Optional<String> setting() {
        return machine.vbox().installation().caller().variable(VARIABLE);
    }
}
