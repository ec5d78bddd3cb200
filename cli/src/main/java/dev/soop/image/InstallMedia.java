package dev.soop.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.definition.ImageDefinition;
import dev.soop.definition.Placeholders;
import dev.soop.vm.media.Volume;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.cpio.CpioArchiveEntry;
import org.apache.commons.compress.archivers.cpio.CpioArchiveOutputStream;
import org.apache.commons.compress.archivers.cpio.CpioConstants;

/** What is in the machine's drives: the installer, with the answer file in it or beside it. */
record InstallMedia(Path installer, Optional<Path> cd, Optional<Path> floppy) {
    /** Anaconda loads ks.cfg from a volume of this name without being told to. */
    private static final String LABEL = "OEMDRV";

    static InstallMedia prepare(Path iso, ImageDefinition.Answers answers, Map<String, String> values, Path folder)
            throws IOException {
        byte[] text = Placeholders.fill(answers.template(), values).getBytes(UTF_8);
        Map<String, byte[]> files = Map.of(answers.fileName(), text);
        return switch (answers.via()) {
            case OEMDRV -> {
                Path cd = folder.resolve("answers.iso");
                Volume.iso(cd, LABEL, files);
                yield new InstallMedia(iso, Optional.of(cd), Optional.empty());
            }
            case FLOPPY -> {
                Path floppy = folder.resolve("answers.img");
                Volume.floppy(floppy, LABEL, files);
                yield new InstallMedia(iso, Optional.empty(), Optional.of(floppy));
            }
            case INITRD -> {
                Path copy = folder.resolve("installer.iso");
                // As a stream, since the copy of a read-only file would be read-only too.
                try (InputStream in = Files.newInputStream(iso)) {
                    Files.copy(in, copy);
                }
                IsoPatch.append(copy, answers.initrd(), archive(answers.fileName(), text));
                yield new InstallMedia(copy, Optional.empty(), Optional.empty());
            }
        };
    }

    /** Linux unpacks one archive after another from an initrd. */
    private static byte[] archive(String name, byte[] content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (CpioArchiveOutputStream cpio = new CpioArchiveOutputStream(new GZIPOutputStream(bytes))) {
            CpioArchiveEntry entry = new CpioArchiveEntry(name, content.length);
            entry.setMode(CpioConstants.C_ISREG | CpioConstants.C_IRUSR | CpioConstants.C_IWUSR);
            cpio.putArchiveEntry(entry);
            cpio.write(content);
            cpio.closeArchiveEntry();
        }
        return bytes.toByteArray();
    }
}
