package dev.soop.directory.transfer;

import dev.soop.directory.files.ReadOptions;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** @param dryRun whether to only report what would happen */
@API(status = API.Status.INTERNAL)
public record ImportOptions(ImportMode mode, boolean dryRun, ReadOptions reading) {
    public static final List<String> PARAMETERS = Stream.concat(
                    Stream.of("mode", "dryRun", "charset", "sheet", "dates"), ReadOptions.FIELDS.stream())
            .toList();

    /** @param given a parameter's value, or empty text */
    public static ImportOptions of(UnaryOperator<String> given, boolean dryRun) {
        String mode = given.apply("mode");
        return new ImportOptions(
                mode.isBlank() ? ImportMode.INSERT : ImportMode.parse(mode), dryRun, ReadOptions.of(given));
    }
}
