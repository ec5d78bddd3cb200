package dev.soop.command.image;

import static java.util.stream.Collectors.toSet;

import dev.soop.command.ImageView;
import dev.soop.command.Subcommand;
import dev.soop.deploy.Selection;
import dev.soop.image.export.Export;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.ImageKind;
import dev.soop.vm.ImageStore;
import dev.soop.vm.StoredImage;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "import",
        description = "Add a disk that soop did not build, such as a distribution's cloud image, to the store.",
        sortOptions = false,
        footer = {
            "",
            "Examples:",
            "  soop image import debian-12 debian-12-generic-amd64.qcow2 --os-type Debian_64",
            "  soop image import debian-12 disk.raw --only qcow2"
        })
final class ImageImportCommand extends Subcommand {
    public record Document(ImageView image, boolean changed, List<String> warnings) {}

    @Parameters(index = "0", paramLabel = "NAME", description = "The image, of which this becomes the next version.")
    private String name = "";

    @Parameters(index = "1", paramLabel = "FILE", description = "A qcow2, raw, VDI or VMDK disk, or an OVA.")
    private String file = "";

    @Option(names = "--only", split = ",", paramLabel = "KIND", description = "Make only these of qcow2, ova and box.")
    private List<String> only = List.of();

    @Option(
            names = "--os-type",
            paramLabel = "TYPE",
            description = "VirtualBox's name for the guest, such as Debian_64.")
    private @Nullable String osType;

    @Option(names = "--cpus", paramLabel = "N", description = "Processors of the machine in the OVA and the box.")
    private @Nullable Integer cpus;

    @Option(names = "--memory", paramLabel = "MB", description = "Its memory, in megabytes.")
    private @Nullable Integer memory;

    @Override
    public int execute() {
        ImageStore.checkName(name);

        ImageStore store = ImageStore.of(soop.caller);
        Export.Result result = new Export(
                        soop.caller, store, step -> output().progress().println("  " + step))
                .adopt(path(file), name, hardware(store), kinds());
        result.warnings().forEach(output()::warn);
        ImageView image = ImageView.of(result.image());
        String line = result.changed() ? "Imported " + result.image() + "." : result.image() + " is this disk already.";
        return print(new Document(image, result.changed(), result.warnings()), image.linesBelow(line));
    }

    /** What is not given stays as in the version before. */
    private ImageHardware hardware(ImageStore store) {
        ImageHardware before = store.list(unreadable -> {}).stream()
                .filter(image -> image.name().equals(name))
                .map(StoredImage::hardware)
                .reduce(ImageHardware.PLAIN, (older, newer) -> newer);
        return new ImageHardware(
                Objects.requireNonNullElse(osType, before.osType()),
                Objects.requireNonNullElse(cpus, before.cpus()),
                Objects.requireNonNullElse(memory, before.memoryMb()));
    }

    private Set<ImageKind> kinds() {
        List<String> known =
                Stream.of(ImageKind.values()).map(ImageKind::extension).toList();
        only.forEach(kind -> Selection.requireAmong(kind, known, "--only knows no kind"));
        return Stream.of(ImageKind.values())
                .filter(kind -> only.isEmpty() || only.contains(kind.extension()))
                .collect(toSet());
    }
}
