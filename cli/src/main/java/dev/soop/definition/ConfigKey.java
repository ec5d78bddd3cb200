package dev.soop.definition;

import dev.soop.definition.yaml.Scalars;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A setting that a service declares.
 *
 * @param choices the allowed values; empty allows any
 */
public record ConfigKey(
        String name,
        Type type,
        @Nullable Template defaultValue,
        List<String> choices,
        boolean secret,
        boolean generate,
        String description,
        Position position) {

    public enum Type {
        STRING("text"),
        INTEGER("a whole number"),
        NUMBER("a number such as 1.5"),
        BOOLEAN("true or false");

        private final String expected;

        Type(String expected) {
            this.expected = expected;
        }

        @API(status = API.Status.INTERNAL)
        public String expected() {
            return expected;
        }

        @API(status = API.Status.INTERNAL)
        public Optional<String> normalize(String text) {
            Optional<String> bare = Optional.of(text.strip());
            return switch (this) {
                case STRING -> Optional.of(text);
                case INTEGER ->
                    bare.filter(digits -> digits.matches("[+-]?[0-9]{1,30}"))
                            .map(digits -> new BigInteger(digits).toString());
                case NUMBER ->
                    bare.filter(digits -> digits.matches("[+-]?([0-9]+(\\.[0-9]+)?|\\.[0-9]+)([eE][+-]?[0-9]+)?"));
                case BOOLEAN -> bare.flatMap(Scalars::flag).map(String::valueOf);
            };
        }
    }

    /** The value as templates get it, or nothing if the key does not allow it. */
    @API(status = API.Status.INTERNAL)
    public Optional<String> accept(String text) {
        return type.normalize(text).filter(value -> choices.isEmpty() || choices.contains(value));
    }

    @API(status = API.Status.INTERNAL)
    public String refusal(String text, boolean hidden) {
        String expected = choices.isEmpty() ? type.expected() : "one of " + String.join(", ", choices);
        return name + " must be " + expected + (hidden ? "." : ", not \"" + text + "\".");
    }
}
