package dev.soop.definition;

import dev.soop.base.Failure;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The files and folders that a deploy reads, or would read if they were there. Broken files still give an answer. */
public final class Inputs {
    private final Set<Path> paths = new TreeSet<>();
    private final Workspace workspace;

    private Inputs(Workspace workspace) {
        this.workspace = workspace.noting(paths::add);
    }

    /** @param services those to deploy; none means all */
    public static Set<Path> of(Workspace workspace, String domain, Overrides overrides, List<String> services) {
        Inputs inputs = new Inputs(workspace);
        try {
            inputs.workspace
                    .domain(domain, overrides, new Problems(), inputs::branch)
                    .ifPresent(read -> read.services().values().stream()
                            .filter(entry -> services.isEmpty() || services.contains(entry.name()))
                            .filter(entry -> Names.isLabel(entry.name()))
                            .forEach(entry -> inputs.add(read, entry)));
        } catch (Failure e) {
            // The deploy reports it, and the file that has to change for it to pass is noted by now.
        }
        return Collections.unmodifiableSet(inputs.paths);
    }

    private Optional<String> branch() {
        new BranchName(workspace.caller(), workspace.root()).head().ifPresent(paths::add);
        return Optional.of(BranchName.STAND_IN);
    }

    private void add(DomainDefinition domain, ServiceEntry entry) {
        Map<String, ConfigValue> values = new HashMap<>();
        if (domain.hasEnvironment()) {
            values.putAll(domain.environment().configOf(entry.name()));
        }
        values.putAll(entry.config());
        values.putAll(entry.set());
        for (ConfigValue value : values.values()) {
            if (value.source() instanceof ConfigValue.FromFile file) {
                note(() -> workspace.caller().path(workspace.root(), file.path()));
            }
        }
        FolderTree sources = new FolderTree(workspace.root().resolve(Workspace.SERVICES));
        Problems problems = new Problems();
        new ServiceSource(entry.name(), new RecordingTree(sources, this)).read(problems);
        if (!problems.list().isEmpty()) {
            // The cure may be a shared component that is not there yet.
            paths.add(sources.root().resolve(Workspace.COMPONENTS));
        }
    }

    private void note(Supplier<Path> path) {
        try {
            paths.add(path.get());
        } catch (InvalidPathException e) {
            // No file can have that name here, as the deploy will say.
        }
    }

    /** Adds every path that is looked for to the inputs. */
    private record RecordingTree(FolderTree tree, Inputs inputs) implements SourceTree {

        @Override
        public List<SourceFile> find(String folder, String path, Consumer<String> refusals) {
            inputs.note(() -> tree.root().resolve(folder).resolve(path));
            return tree.find(folder, path, refusals);
        }

        @Override
        public List<String> namesIn(String folder) {
            return tree.namesIn(folder);
        }
    }
}
