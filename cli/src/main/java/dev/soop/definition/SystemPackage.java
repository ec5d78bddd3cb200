package dev.soop.definition;

import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;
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

    @API(status = API.Status.INTERNAL)
    public static Optional<SystemPackage> read(Value item) {
        if (!item.isMap()) {
            return name(item).map(SystemPackage::named);
        }
        Value keys = item.withKeys("apt", "dnf", "command");
        if (!keys.get("apt").given() && !keys.get("dnf").given()) {
            item.reject("a package needs its name for apt, for dnf, or for both.");
        }
        return Optional.of(new SystemPackage(
                name(keys.get("apt")).orElse(null),
                name(keys.get("dnf")).orElse(null),
                Scalars.matching(keys.get("command"), "the name of a program", "[A-Za-z0-9_/][A-Za-z0-9.+_/-]*")
                        .orElse(null)));
    }

    private static Optional<String> name(Value value) {
        return Scalars.matching(value, "names of packages", "[A-Za-z0-9][A-Za-z0-9.+_:=~-]*");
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
