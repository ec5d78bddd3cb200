package dev.soop.e2e;

import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;

/** Runs the programs of .ci/rigs/image-tools.sh, which share no code with soop. */
public record Programs(Path folder) {
    public Result run(Object... words) {
        List<String> line =
                new ArrayList<>(Stream.of(words).map(String::valueOf).toList());
        if (!line.get(0).contains("/")) {
            Path system = Path.of("/usr/sbin", line.get(0));
            line.set(0, (Files.isExecutable(system) ? system : Rigs.program(line.get(0))).toString());
        }
        Map<String, String> variables = Map.of(
                "PATH",
                System.getenv("PATH"),
                "HOME",
                folder.toString(),
                "LC_ALL",
                "C.UTF-8",
                "VAGRANT_CHECKPOINT_DISABLE",
                "1");
        return Spawned.start(line, variables, folder, folder.resolve(".run-" + UUID.randomUUID()))
                .result();
    }

    public String out(Object... words) {
        return run(words).ok().out();
    }

    /** A raw disk of 40 MiB and one sector, with data at its start, across a block's edge, and at its very end. */
    public Path disk(String name, long seed) {
        return Sandbox.unchecked(() -> {
            Random random = new Random(seed);
            try (RandomAccessFile disk =
                    new RandomAccessFile(folder.resolve(name).toFile(), "rw")) {
                for (long offset : new long[] {0, (33 << 20) - 777, (40 << 20) + 512 - 100_000}) {
                    byte[] bytes = new byte[100_000];
                    random.nextBytes(bytes);
                    disk.seek(offset);
                    disk.write(bytes);
                }
            }
            return folder.resolve(name);
        });
    }
}
