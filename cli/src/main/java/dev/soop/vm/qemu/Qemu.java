package dev.soop.vm.qemu;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Programs;
import dev.soop.node.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** QEMU's programs on the caller's PATH, and how they are spoken to. */
public record Qemu(Caller caller) {
    /** All that can be emulated, since Rocky Linux and MongoDB need more than the default, less what makes it slow. */
    private static final String EMULATED_CPU = "max,la57=off,smap=off,smep=off,pku=off,pks=off,erms=off";

    private static final String EMULATOR = "qemu-system-x86_64";

    public boolean installed() {
        return find(EMULATOR).isPresent() && find("qemu-img").isPresent();
    }

    /** The start of a command line: the program, machine, accelerator and processor, with no devices or display. */
    public List<String> system() {
        String accelerator = accelerator();
        List<String> line = new ArrayList<>(List.of(program(EMULATOR), "-machine", "pc"));
        line.addAll(List.of("-accel", accelerator, "-cpu", accelerator.equals("tcg") ? EMULATED_CPU : "host"));
        line.addAll(List.of("-nodefaults", "-no-user-config", "-display", "none"));
        return line;
    }

    /** kvm or hvf where this machine has it and is x86 like the images, else tcg. SOOP_QEMU_ACCEL overrides it. */
    public String accelerator() {
        Optional<String> chosen = caller.variable("SOOP_QEMU_ACCEL");
        if (chosen.isPresent()) {
            return chosen.filter(List.of("kvm", "hvf", "tcg")::contains)
                    .orElseThrow(() -> Failure.badInput(
                            "SOOP_QEMU_ACCEL is \"" + chosen.get() + "\". Set it to kvm, hvf or tcg, or unset it."));
        }
        if (!System.getProperty("os.arch").matches("amd64|x86_64")) {
            return "tcg";
        }
        Path kvm = Path.of("/dev/kvm");
        if (Files.isReadable(kvm) && Files.isWritable(kvm) && virtualizes(Path.of("/proc/cpuinfo"))) {
            return "kvm";
        }
        boolean framework = System.getProperty("os.name").startsWith("Mac")
                && run(List.of("/usr/sbin/sysctl", "-in", "kern.hv_support"))
                        .strip()
                        .equals("1");
        return framework ? "hvf" : "tcg";
    }

    /** Some cloud machines have a /dev/kvm without the processor's help (PVM), on which a boot loader crashes. */
    static boolean virtualizes(Path cpuinfo) {
        try (Stream<String> lines = Files.lines(cpuinfo, ISO_8859_1)) {
            return lines.anyMatch(line -> line.matches("flags\\s*:.* (vmx|svm)( .*)?"));
        } catch (IOException e) {
            return true;
        }
    }

    /** Runs qemu-img, and returns its output. */
    public String img(String... arguments) {
        return run(Stream.concat(Stream.of(program("qemu-img")), Stream.of(arguments))
                .toList());
    }

    /** A process with the caller's variables, not started yet. */
    public ProcessBuilder process(List<String> line) {
        ProcessBuilder builder =
                Programs.prepare(caller, line).directory(caller.directory().toFile());
        // A VM outlives the run, and has no business with the secrets among its variables.
        builder.environment()
                .keySet()
                .removeIf(name -> !name.matches("PATH|HOME|TMPDIR|(DY)?LD_LIBRARY_PATH|QEMU_\\w+"));
        builder.environment().put("LC_ALL", "C");
        // Else macOS ends a QEMU that detaches itself.
        builder.environment().put("OBJC_DISABLE_INITIALIZE_FORK_SAFETY", "YES");
        return builder;
    }

    /** Runs a program to its end, and returns its output. A failure quotes its errors. */
    public String run(List<String> line) {
        String name = String.valueOf(Path.of(line.get(0)).getFileName());
        try {
            Programs.Result result = Programs.run(process(line), ChronoUnit.FOREVER.getDuration());
            if (result.status() != 0) {
                throw Failure.failed(name + " failed with exit status " + result.status()
                        + Node.quoted(result.errors().strip().lines().toList()));
            }
            return result.output();
        } catch (IOException | TimeoutException e) {
            throw Failure.failed("running " + name, e);
        }
    }

    /** Text or a path as the value in an option such as {@code file=VALUE,format=raw}. */
    public static String value(Object value) {
        return value.toString().replace(",", ",,");
    }

    String emulator() {
        return program(EMULATOR);
    }

    private String program(String name) {
        return find(name)
                .orElseThrow(() -> Failure.failed(name + " is not on the PATH. Install QEMU: apt install qemu-system"
                        + " qemu-utils, or brew install qemu."))
                .toString();
    }

    Optional<Path> find(String name) {
        return Programs.find(caller, name);
    }
}
