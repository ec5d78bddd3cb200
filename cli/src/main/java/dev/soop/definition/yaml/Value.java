package dev.soop.definition.yaml;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.soop.definition.Nearest;
import dev.soop.definition.Position;
import dev.soop.definition.Problems;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A place in a YAML file, which may be empty. Asking for a shape that it does not have reports a problem and gives
 * an empty answer, so that reading goes on to the next mistake.
 */
public final class Value {
    private static final Pattern JSON_LITERAL =
            Pattern.compile("true|false|-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?");
    private static final Pattern TYPOGRAPHIC = Pattern.compile("[“”„‘’].*[“”‘’]");

    private final String name;
    private final Position key;
    private final @Nullable Tree tree;
    private final Problems problems;

    Value(String name, Position key, @Nullable Tree tree, Problems problems) {
        this.name = name;
        this.key = key;
        this.tree = tree;
        this.problems = problems;
    }

    /** The key above the value; the items of a list have the list's. */
    public String name() {
        return name;
    }

    public Position keyPosition() {
        return key;
    }

    public Position position() {
        return tree == null || isNull() ? key : tree.position();
    }

    public Problems problems() {
        return problems;
    }

    public void reject(String message) {
        problems.add(position(), message);
    }

    public void rejectKey(String message) {
        problems.add(key, message);
    }

    public boolean given() {
        return tree != null;
    }

    public boolean isNull() {
        return tree instanceof Tree.Scalar scalar && scalar.isNull();
    }

    public boolean isMap() {
        return tree instanceof Tree.Mapping;
    }

    public boolean isScalar() {
        return tree instanceof Tree.Scalar;
    }

    public Optional<String> text() {
        if (tree instanceof Tree.Scalar scalar) {
            if (scalar.isNull()) {
                reject(name + " has no value. Give it one, or write \"" + scalar.text() + "\" to mean that text.");
            } else if (scalar.text().indexOf(0) >= 0) {
                reject(name + " holds a NUL character.");
            } else if (scalar.plain() && TYPOGRAPHIC.matcher(scalar.text()).matches()) {
                reject(
                        name
                                + " is in typographic quotes, which YAML keeps as text. Use straight ones, around them if they are meant.");
            } else {
                return Optional.of(scalar.text());
            }
        } else {
            expected("text");
        }
        return Optional.empty();
    }

    public Excerpt excerpt() {
        return tree instanceof Tree.Scalar scalar ? scalar.excerpt() : Excerpt.of("", position());
    }

    /** The items of a list. A lone value counts as a list of one. */
    public List<Value> items() {
        if (tree instanceof Tree.Sequence sequence) {
            return sequence.items().stream()
                    .map(item -> new Value(name, item.position(), item, problems))
                    .toList();
        }
        return tree == null || isNull() ? List.of() : List.of(this);
    }

    /** The values of a map whose keys are the user's to choose. */
    public List<Value> entries() {
        List<Value> entries = new ArrayList<>();
        if (tree instanceof Tree.Mapping mapping) {
            mapping.pairs().forEach((entry, pair) -> entries.add(new Value(entry, pair.key(), pair.value(), problems)));
        } else if (!isNull()) {
            expected("a map of \"key: value\"");
        }
        return entries;
    }

    /** A map with just these keys. A mistyped key is reported, then read as the one that was meant. */
    public Value withKeys(Collection<String> known) {
        Map<String, Tree.Pair> pairs = new LinkedHashMap<>();
        for (Value entry : entries()) {
            Optional<String> meant = Optional.of(entry.name);
            if (!known.contains(entry.name)) {
                if (entry.name.startsWith("x-")) {
                    continue;
                }
                entry.rejectKey(unknownKey(entry.name, known));
                meant = Nearest.to(entry.name, known).filter(near -> !get(near).given());
            }
            meant.ifPresent(near -> pairs.put(near, new Tree.Pair(entry.key, requireNonNull(entry.tree))));
        }
        if (isMap() || isNull()) {
            return with(new Tree.Mapping(pairs, position()));
        }
        return tree == null ? this : with(new Tree.Broken(position()));
    }

    public Value withKeys(String... known) {
        return withKeys(List.of(known));
    }

    private String unknownKey(String typed, Collection<String> known) {
        if (typed.codePoints().anyMatch(c -> c != ' ' && Character.isSpaceChar(c))) {
            return "this key has a no-break space in or before it. Indent with ordinary spaces.";
        } else if (typed.contains(":")) {
            return "\"" + typed.substring(0, typed.indexOf(':') + 1) + "\" needs a space after its colon.";
        }
        return Nearest.unknown("unknown key", typed, known);
    }

    public Value get(String child) {
        Tree.Pair pair = tree instanceof Tree.Mapping mapping ? mapping.pairs().get(child) : null;
        return pair == null
                ? new Value(child, key, null, problems)
                : new Value(child, pair.key(), pair.value(), problems);
    }

    public Value require(String child) {
        Value value = get(child);
        if (isMap() && !value.given()) {
            rejectKey(name + " needs the key \"" + child + "\".");
        }
        return value;
    }

    public Value without(String... children) {
        if (!(tree instanceof Tree.Mapping mapping)) {
            return this;
        }
        Map<String, Tree.Pair> pairs = new LinkedHashMap<>(mapping.pairs());
        pairs.keySet().removeAll(List.of(children));
        return with(new Tree.Mapping(pairs, mapping.position()));
    }

    /** Expands a short form: anything but a map becomes a map that has it under this key. */
    public Value shortFor(String child) {
        return tree == null || isMap() || isNull()
                ? this
                : with(new Tree.Mapping(Map.of(child, new Tree.Pair(key, tree)), position()));
    }

    /** This value laid over another: maps merge, and anything else replaces. */
    public Value over(Value base) {
        if (tree == null) {
            return base;
        }
        return base.tree == null ? this : with(Tree.merge(base.tree, tree));
    }

    /** Unquoted JSON numbers, true, false and null keep their type; every other scalar is a string. */
    public String json() {
        if (tree instanceof Tree.Scalar scalar && !scalar.isNull()) {
            return scalar.plain() && JSON_LITERAL.matcher(scalar.text()).matches()
                    ? scalar.text()
                    : quote(scalar.text());
        } else if (tree instanceof Tree.Sequence) {
            return items().stream().map(Value::json).collect(joining(",", "[", "]"));
        } else if (isMap()) {
            return entries().stream()
                    .map(entry -> quote(entry.name) + ":" + entry.json())
                    .collect(joining(",", "{", "}"));
        }
        return "null";
    }

    private static String quote(String text) {
        return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
    }

    private Value with(Tree other) {
        return new Value(name, key, other, problems);
    }

    private void expected(String shape) {
        if (tree != null && !(tree instanceof Tree.Broken)) {
            String found = isMap() ? "a map" : isScalar() ? "text" : "a list";
            reject(name + " must be " + shape + ", not " + found + ".");
        }
    }

    /** What a reader makes of each item of a list, without those that it refuses. */
    @API(status = API.Status.INTERNAL)
    public <T> List<T> items(Function<Value, Optional<T>> reader) {
        return items().stream().flatMap(item -> reader.apply(item).stream()).toList();
    }

    /** What a reader makes of each entry, by its key and in the file's order, without those that it refuses. */
    @API(status = API.Status.INTERNAL)
    public <T> Map<String, T> entries(Function<Value, Optional<T>> reader) {
        Map<String, T> read = new LinkedHashMap<>();
        entries().forEach(entry -> reader.apply(entry).ifPresent(value -> read.put(entry.name, value)));
        return Collections.unmodifiableMap(read);
    }
}
