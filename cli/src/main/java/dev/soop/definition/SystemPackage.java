package dev.soop.definition;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A package of the node's distribution, by its name in each package manager.
 *
 * @param command a program that makes the package needless where it is on the node's PATH
 */
public record SystemPackage(
        @Nullable String apt,
        @Nullable String dnf,
        @Nullable String command) {
    public static SystemPackage named(String name) {
        return new SystemPackage(name, name, null);
    }

    /** Its names and command, each empty where it is not given. */
    public List<String> words() {
        return Stream.of(apt, dnf, command)
                .map(word -> Objects.requireNonNullElse(word, ""))
                .toList();
    }

    /** Part of a release's id, so a change to this text would restart what is deployed. */
    public String identity() {
        return apt != null && equals(named(apt)) ? apt : String.join("|", words());
    }
}
