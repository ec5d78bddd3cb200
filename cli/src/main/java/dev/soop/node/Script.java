package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A shell resource with its arguments. This is the one place that quotes for the shell. */
public record Script(String text) {
    /** Resources never change, and a run sends the same few to every node. */
    private static final Map<String, Script> LOADED = new ConcurrentHashMap<>();

    /** Loads a script of this package, with what it uses of those that it sources put in place, and no comments. */
    public static Script named(String name) {
        return named(Script.class, name);
    }

    public static Script named(Class<?> beside, String name) {
        return LOADED.computeIfAbsent(
                beside.getPackageName() + " " + name, absent -> new Script(ScriptSource.assemble(beside, name)));
    }

    public Script with(List<String> arguments) {
        return new Script("set -- " + words(arguments) + "\n" + text);
    }

    public static String words(List<String> words) {
        return words.stream().map(Script::quote).collect(joining(" "));
    }

    public static String quote(String text) {
        if (text.indexOf('\0') >= 0) {
            throw Failure.badInput("a value holds a NUL character, which no command or variable can carry."
                    + " Encode it, for example as base64.");
        }
        return "'" + text.replace("'", "'\\''") + "'";
    }

    /** The script as the one line that {@link Transport#BOOTSTRAP} reads. */
    byte[] line() {
        return (text.replace("\\", "\\\\").replace("\n", "\\n") + "\n").getBytes(UTF_8);
    }

    /** Leaves out the text, which may hold secrets. */
    @Override
    public String toString() {
        return "script";
    }
}
