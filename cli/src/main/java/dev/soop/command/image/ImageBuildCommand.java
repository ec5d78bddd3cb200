package dev.soop.command.image;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.command.ImageView;
import dev.soop.command.Subcommand;
import dev.soop.definition.ImageDefinition;
import dev.soop.definition.ImageDefinition.Checksum;
import dev.soop.definition.ImageDefinition.Iso;
import dev.soop.definition.Problems;
import dev.soop.definition.yaml.Scalars;
import dev.soop.image.Builders;
import dev.soop.image.ImageBuild;
import dev.soop.image.Order;
import dev.soop.image.Variables;
import dev.soop.vm.Blueprint;
import dev.soop.vm.StoredImage;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "build",
        description = "Install a system from base-images/NAME/ with no manual step, and store it as an image.",
        sortOptions = false,
        footer = {
            "",
            "Examples:",
            "  soop image build debian-12",
            "  soop image build debian-12 --iso ~/debian.iso --var TIME_ZONE=Europe/Oslo"
        })
final class ImageBuildCommand extends Subcommand {
    public record Document(ImageView image, boolean changed, String builder, long seconds) {}

    @Parameters(paramLabel = "NAME", description = "A folder in base-images/.")
    private String name = "";

    @Option(
            names = "--builder",
            paramLabel = "NAME",
            description = "virtualbox or qemu. Default: the first that is installed.")
    private @Nullable String builder;

    @Option(names = "--iso", paramLabel = "PATH|URL", description = "Use this installer.")
    private @Nullable String iso;

    @Option(
            names = "--checksum",
            paramLabel = "sha256:DIGITS",
            description = "The installer's. Default: none for a path in --iso, else the definition's.")
    private @Nullable String checksum;

    @Option(names = "--answers", paramLabel = "FILE", description = "Use this kickstart or preseed template.")
    private @Nullable String answers;

    @Option(names = "--var", paramLabel = "NAME=VALUE", description = "Set a variable, as SOOP_VAR_NAME does too.")
    private List<String> variables = List.of();

    @Option(names = "--force", description = "Build even if nothing has changed.")
    private boolean force;

    @Option(names = "--cpus", paramLabel = "N", description = "Build with this many processors.")
    private @Nullable String cpus;

    @Option(names = "--timeout", paramLabel = "TIME", description = "From power on to power off, such as 90m.")
    private @Nullable String timeout;

    @Option(
            names = "--isolate",
            paramLabel = "PORT",
            description = "Let the machine reach only this port of 127.0.0.1, as 10.0.2.100. QEMU only.")
    private @Nullable String isolate;

    @Override
    public int execute() {
        Order order = order();
        BuildProgress progress = new BuildProgress(output());
        ImageBuild.Outcome outcome;
        try {
            outcome = new ImageBuild(soop.caller, order, progress, soop.redactor).run(force);
        } finally {
            progress.settle();
        }
        StoredImage image = outcome.image();
        Document document = new Document(
                ImageView.of(image),
                outcome.built(),
                order.builder().name(),
                progress.elapsed().toSeconds());
        String headline = outcome.built()
                ? "Built " + image.reference() + "."
                : image.reference() + " is up to date. --force builds it again.";
        return print(document, document.image().linesBelow(headline));
    }

    private Order order() {
        Caller caller = soop.caller;
        ImageDefinition image = Problems.orThrow(
                problems -> soop.workspace().image(name, answers == null ? null : path(answers), problems));
        Optional<Integer> port = option("--isolate", isolate, "a port", text -> Scalars.integer(text, 1, 65_535));
        return new Order(
                image,
                installer(image.iso(), caller),
                Variables.resolve(image, variables, caller, soop.redactor),
                Builders.choose(caller, builder),
                option("--cpus", cpus, "a number from 1 to 64", text -> Scalars.integer(text, 1, 64))
                        .orElse(image.cpus()),
                option("--timeout", timeout, "a time with its unit, such as 90m, of at most 24h", Scalars::duration)
                        .orElse(image.timeout()),
                new Blueprint.Network(port.map(OptionalInt::of).orElseGet(OptionalInt::empty)));
    }

    private Iso installer(Iso defined, Caller caller) {
        Optional<URI> other = option(
                "--iso",
                iso,
                "a path, or an http or https URL without a password",
                text -> Iso.locate(text, caller, caller.directory()));
        boolean ownFile =
                other.flatMap(address -> new Iso(address, null).file()).isPresent();
        return new Iso(
                other.orElse(defined.from()),
                option("--checksum", checksum, Checksum.FORM, Checksum::parse)
                        .orElse(ownFile ? null : defined.checksum()));
    }

    private static <T> Optional<T> option(
            String option, @Nullable String typed, String expected, Function<String, Optional<T>> parser) {
        return Optional.ofNullable(typed)
                .map(text ->
                        parser.apply(text).orElseThrow(() -> Failure.badInput(option + " takes " + expected + ".")));
    }
}
