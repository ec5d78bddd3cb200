package dev.soop.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.e2e.Result;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The programs that check what the builder makes. */
final class ImageTools {
    private ImageTools() {}

    /** Runs a shell command, with the arguments as $1 and on. */
    static Result sh(String command, Object... arguments) {
        return Sandbox.unchecked(() -> {
            List<String> line = new ArrayList<>(List.of("sh", "-ec", command, "sh"));
            Stream.of(arguments).map(String::valueOf).forEach(line::add);
            Process process = new ProcessBuilder(line).redirectErrorStream(true).start();
            process.getOutputStream().close();
            String said = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Result(process.waitFor(), said.strip(), "");
        });
    }

    /** An ISO that boots to a prompt and repeats on the serial port what is typed there. */
    static Path promptIso(Path folder) {
        Rigs.program("xorriso");
        Rigs.require(
                Files.exists(Path.of("/usr/lib/ISOLINUX/isolinux.bin"))
                        && Files.exists(Path.of("/usr/lib/syslinux/modules/bios/ldlinux.c32")),
                "isolinux (.ci/rigs/installers.sh)");
        sh("""
                mkdir -p "$1/tree/isolinux" "$1/tree/install.amd"
                cd "$1/tree"
                cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 isolinux
                printf 'serial 0 115200\\nprompt 1\\ntimeout 0\\ndefault none\\n' >isolinux/isolinux.cfg
                printf 'five!' >install.amd/a-long.initrd.gz
                for n in $(seq 60); do echo "$n" >"install.amd/a-file-before-$n"; done
                xorriso -as mkisofs -quiet -r -J -b isolinux/isolinux.bin -no-emul-boot -boot-load-size 4 \\
                  -boot-info-table -o ../prompt.iso .
                """, folder).ok();
        return folder.resolve("prompt.iso");
    }
}
