package dev.soop.definition;

import dev.soop.base.Failure;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.Optional;
import org.apiguardian.api.API;

/** A version as it was typed, ordered as a semantic version: 1.10 comes after 1.9. */
public record Version(String text) implements Comparable<Version> {
    private static final String EXPECTED = "a version such as 1.10.0 or 2.0.0-rc.1, without a v or leading zeros";

    /** @throws Failure if the text is not a version */
    public static Version parse(String text) {
        return tryParse(text).orElseThrow(() -> Failure.badInput("\"" + text + "\" is not " + EXPECTED + "."));
    }

    public static Optional<Version> tryParse(String text) {
        // The library would throw later, when it compares a number that does not fit a long.
        boolean valid = text.matches("[0-9A-Za-z.+-]{1,64}")
                && !text.matches(".*[0-9]{19}.*")
                && com.github.zafarkhaja.semver.Version.isValid(text, false);
        return valid ? Optional.of(new Version(text)) : Optional.empty();
    }

    @API(status = API.Status.INTERNAL)
    public static Optional<Version> read(Value value) {
        return Scalars.parse(value, EXPECTED, Version::tryParse);
    }

    @Override
    public int compareTo(Version other) {
        return semantic().compareToIgnoreBuildMetadata(other.semantic());
    }

    private com.github.zafarkhaja.semver.Version semantic() {
        return com.github.zafarkhaja.semver.Version.parse(text, false);
    }

    @Override
    public String toString() {
        return text;
    }
}
