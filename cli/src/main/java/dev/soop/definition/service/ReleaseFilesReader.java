package dev.soop.definition.service;

import dev.soop.definition.Component;
import dev.soop.definition.Position;
import dev.soop.definition.SourceFile;
import dev.soop.definition.SourcePaths;
import dev.soop.definition.Template;
import dev.soop.definition.yaml.Excerpt;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Reads a component's {@code files} and {@code templates} into the layout of its release. */
final class ReleaseFilesReader {
    private final SourceFiles sources;
    private final PendingTemplates pending;
    private final Map<String, Component.PlainFile> files = new LinkedHashMap<>();
    private final Map<String, Component.TemplateFile> templates = new LinkedHashMap<>();
    private final Map<String, Value> placedBy = new TreeMap<>();

    ReleaseFilesReader(SourceFiles sources, PendingTemplates pending) {
        this.sources = sources;
        this.pending = pending;
    }

    /** A later layer replaces the files of an earlier one that have the same target. */
    void addLayer(String folder, Value component) {
        Map<String, Value> layer = new HashMap<>();
        for (String kind : List.of("files", "templates")) {
            for (Value item : component.get(kind).items()) {
                add(folder, item.shortFor("from").withKeys("from", "to", "mode"), kind.equals("templates"), layer);
            }
        }
        placedBy.putAll(layer);
    }

    private void add(String folder, Value item, boolean template, Map<String, Value> layer) {
        Value from = item.require("from");
        Optional<String> source = SourcePaths.read(from, SourceFiles.label(folder));
        Optional<String> to = item.get("to").given() ? SourcePaths.read(item.get("to"), "the release") : source;
        Optional<Integer> mode = Scalars.mode(item.get("mode"));
        if (source.isEmpty()) {
            return;
        }
        String start = SourcePaths.join(folder, source.get());
        boolean intoFolder =
                item.get("to").text().filter(typed -> typed.endsWith("/")).isPresent();
        for (SourceFile file : sources.find(folder, source.get(), from)) {
            String below = file.path().equals(start) ? "" : file.path().substring(start.length() + 1);
            String base = to.orElse(source.get());
            if (below.isEmpty() && (intoFolder || base.isEmpty())) {
                below = SourcePaths.fileName(start);
            }
            String target = SourcePaths.join(base, below);
            Value earlier = layer.putIfAbsent(target, item);
            if (earlier != null) {
                item.reject("two files go to \"" + target + "\". The other is on line "
                        + earlier.position().line() + ".");
            }
            place(file, target, mode.orElse(file.executable() ? 0755 : 0644), template);
        }
    }

    private void place(SourceFile file, String target, int mode, boolean template) {
        files.remove(target);
        templates.remove(target);
        if (template) {
            String label = SourceFiles.label(file.path());
            Position start = new Position(label, 1, 1);
            sources.text(file, label)
                    .map(text -> pending.add(new Template(text, start), Excerpt.of(text, start)))
                    .ifPresent(text -> templates.put(target, new Component.TemplateFile(text, target, mode)));
        } else {
            sources.ship(file);
            files.put(target, new Component.PlainFile(file.path(), target, mode));
        }
    }

    void checkFoldersAreNotFiles() {
        placedBy.forEach((target, item) -> {
            for (String folder = SourcePaths.parent(target); !folder.isEmpty(); folder = SourcePaths.parent(folder)) {
                Value file = placedBy.get(folder);
                if (file != null) {
                    item.reject("\"" + folder + "\" would be both a folder and a file. The file is at "
                            + file.position() + ".");
                }
            }
        });
    }

    List<Component.PlainFile> files() {
        return List.copyOf(files.values());
    }

    List<Component.TemplateFile> templates() {
        return List.copyOf(templates.values());
    }
}
