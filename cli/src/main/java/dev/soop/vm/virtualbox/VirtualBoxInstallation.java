package dev.soop.vm.virtualbox;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Programs;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * VirtualBox as it is installed on this machine.
 *
 * @param architecture of this machine, as Java names it
 */
record VirtualBoxInstallation(Caller caller, String architecture) {
    private static final String OTHERWISE = " Use qemu as the builder and the provider.";

    /** Of these, VirtualBox needs some to find its service. That outlives the run, and is given no others. */
    private static final Pattern PASSED_ON =
            Pattern.compile("PATH|HOME|USER|LOGNAME|TMPDIR|XDG_\\w+|VBOX_\\w+|(DY)?LD_LIBRARY_PATH");

    static VirtualBoxInstallation of(Caller caller) {
        return new VirtualBoxInstallation(caller, System.getProperty("os.arch"));
    }

    boolean usable() {
        return x86() && ownProgram().isPresent();
    }

    Path program() {
        return ownProgram().orElseThrow(() -> {
            if (Programs.find(caller, "VBoxManage.exe")
                    .or(() -> Programs.find(caller, "VBoxManage"))
                    .isPresent()) {
                return Failure.badInput("the only VirtualBox on the PATH is that of Windows, which soop cannot drive"
                        + " from WSL: it has other paths and another 127.0.0.1." + OTHERWISE);
            }
            return Failure.badInput(
                    "VBoxManage is not on the PATH. Install VirtualBox 6.1 or 7, or use qemu in its place.");
        });
    }

    void requireX86() {
        if (!x86()) {
            throw Failure.badInput("soop runs x86 machines on VirtualBox, which cannot do that on this " + architecture
                    + " processor." + OTHERWISE);
        }
    }

    ProcessBuilder process(List<String> arguments) {
        ProcessBuilder builder = Programs.prepare(
                caller,
                Stream.concat(Stream.of(program().toString()), arguments.stream())
                        .toList());
        Map<String, String> variables = builder.environment();
        variables.keySet().removeIf(PASSED_ON.asMatchPredicate().negate());
        // Under plain C, it cannot read a path with an accent.
        variables.put("LC_ALL", System.getProperty("os.name").startsWith("Mac") ? "en_US.UTF-8" : "C.UTF-8");
        return builder;
    }

    private boolean x86() {
        return List.of("amd64", "x86_64").contains(architecture);
    }

    private Optional<Path> ownProgram() {
        return Programs.find(caller, "VBoxManage")
                .filter(file -> !RealPath.of(file).toString().endsWith(".exe"));
    }
}
