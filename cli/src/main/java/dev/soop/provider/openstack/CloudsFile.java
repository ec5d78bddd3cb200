package dev.soop.provider.openstack;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.Nearest;
import dev.soop.definition.Problems;
import dev.soop.definition.Text;
import dev.soop.definition.yaml.Value;
import dev.soop.definition.yaml.YamlFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds a cloud's entry in clouds.yaml and secure.yaml, where OpenStack's own client looks for them. */
record CloudsFile(Caller caller) {
    /** The entry's text values, with those of {@code auth} among them. */
    Map<String, String> entry(String cloud) {
        List<Path> files = Stream.of(find("OS_CLIENT_CONFIG_FILE", "clouds"), find("OS_CLIENT_SECURE_FILE", "secure"))
                .flatMap(Optional::stream)
                .toList();
        if (files.isEmpty()) {
            throw Failure.badInput("the cloud \"" + cloud + "\" needs a clouds.yaml, and there is none in "
                    + folders().map(Path::toString).collect(Collectors.joining(", "))
                    + ". Put it there, or set OS_CLIENT_CONFIG_FILE.");
        }
        Map<String, String> values = new TreeMap<>();
        Set<String> known = new TreeSet<>();
        for (Path file : files) {
            Problems problems = new Problems();
            for (Value entry : clouds(file, problems)) {
                known.add(entry.name());
                if (entry.name().equals(cloud)) {
                    copy(entry, values);
                    copy(entry.get("auth"), values);
                }
            }
            problems.throwIfAny();
        }
        if (!known.contains(cloud)) {
            throw Failure.badInput(files.get(0) + " has no cloud \"" + cloud + "\"" + Nearest.advice(cloud, known));
        }
        return values;
    }

    private static void copy(Value map, Map<String, String> values) {
        for (Value value : map.entries()) {
            if (value.isScalar() && !value.isNull()) {
                value.text().ifPresent(text -> values.put(value.name().replace('-', '_'), text));
            }
        }
    }

    private static List<Value> clouds(Path file, Problems problems) {
        Problems syntax = new Problems();
        Optional<Value> document = Text.read(() -> Files.newInputStream(file), file.toString(), problems)
                .filter(text -> !text.lines().allMatch(line -> line.matches("\\s*(---\\s*)?(#.*)?")))
                .flatMap(text -> YamlFile.parse(text, file.toString(), syntax));
        // The parser's own words may quote a password.
        syntax.list()
                .forEach(
                        problem -> problems.add(
                                problem.position(),
                                "this is not valid YAML. Check the indentation, keep each key once, and put passwords in quotes."));
        return document.map(found -> found.get("clouds").entries()).orElse(List.of());
    }

    private Optional<Path> find(String variable, String name) {
        Optional<Path> named = caller.variable(variable).map(typed -> caller.path(caller.directory(), typed));
        // Going on to another file could mean another account.
        if (named.isPresent() && !Files.exists(named.get())) {
            throw Failure.badInput(variable + " names " + named.get() + ", which does not exist.");
        }
        return named.or(() -> folders()
                .flatMap(folder -> Stream.of(".yaml", ".yml", ".json").map(ending -> folder.resolve(name + ending)))
                .filter(Files::exists)
                .findFirst());
    }

    private Stream<Path> folders() {
        Path usual = caller.home().resolve(".config");
        Path config = caller.variable("XDG_CONFIG_HOME")
                .map(caller.directory()::resolve)
                .orElse(usual);
        return Stream.of(
                        caller.directory(),
                        config.resolve("openstack"),
                        usual.resolve("openstack"),
                        Path.of("/etc/openstack"))
                .distinct();
    }
}
