package dev.soop.command.deploy;

import dev.soop.base.Failure;
import dev.soop.command.DomainOpener;
import dev.soop.command.Soop;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.Inputs;
import dev.soop.definition.Problems;
import dev.soop.definition.Workspace;
import dev.soop.deploy.Context;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** {@code deploy --watch}. Each round reads the files and opens the provider afresh, and between rounds holds nothing. */
final class WatchLoop {
    private final DomainOpener opener;
    private final Soop soop;
    private final String name;
    private final FileWatcher watch;
    private @Nullable String target;

    /** @param selection each SERVICE or SERVICE@VERSION */
    WatchLoop(DomainOpener opener, String name, List<String> selection) {
        this.opener = opener;
        this.soop = opener.soop();
        this.name = name;
        List<String> services =
                selection.stream().map(typed -> typed.split("@", 2)[0]).toList();
        this.watch = new FileWatcher(() -> Inputs.of(opener.workspace(), name, soop.overrides(), services));
    }

    /** Ends only by a signal or an interrupt, or at once if no file has the domain's name. */
    int run(Function<Context, Integer> deploy) {
        Workspace workspace = opener.workspace();
        workspace.domain(name, soop.overrides(), new Problems());
        while (true) {
            watch.mark();
            try {
                opener.to(same(workspace.domain(name, soop.overrides())), deploy);
            } catch (Failure e) {
                opener.output().fail(e, Map.of());
            }
            opener.output().progress().println("Watching for changes. Ctrl-C ends it, and leaves the domain running.");
            List<Path> changed = watch.awaitChange();
            Path first = changed.get(0);
            opener.output()
                    .progress()
                    .println("\nChanged: "
                            + (first.startsWith(workspace.root())
                                    ? workspace.root().relativize(first)
                                    : first)
                            + (changed.size() == 1 ? "" : " and " + (changed.size() - 1) + " more"));
        }
    }

    /** A half-typed id or a checkout must not create a domain, or overwrite another, while nobody looks. */
    private DomainDefinition same(DomainDefinition domain) {
        String now = domain.id() + " on " + domain.environment().name();
        if (target != null && !target.equals(now)) {
            throw Failure.badInput("%s now names %s, and this run watches %s. Go back, or start it again."
                    .formatted(name, now, target));
        }
        target = now;
        return domain;
    }
}
