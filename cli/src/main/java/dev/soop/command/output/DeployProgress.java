package dev.soop.command.output;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Caller;
import dev.soop.definition.NodeId;
import dev.soop.deploy.Event;
import dev.soop.smoke.SmokeRunner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apiguardian.api.API;

/** Shows the engine's events: plain lines, and on a terminal also a live line for each busy node. */
@API(status = API.Status.INTERNAL)
public final class DeployProgress implements Consumer<Event> {
    private static final int LIVE_LINES = 12;
    private static final long REDRAW_NANOS = Duration.ofMillis(80).toNanos();

    private final Output output;
    private final boolean live;
    private final boolean colour;
    private final Map<NodeId, String> busy = new TreeMap<>();
    private boolean severalServices;
    private int drawn;
    private long lastDrawn;

    public DeployProgress(Output output, Caller caller) {
        this.output = output;
        this.live = output.terminal().interactive()
                && !output.verbose()
                && caller.variable("CI").isEmpty()
                && !caller.variable("TERM").orElse("").equals("dumb");
        this.colour = live && caller.variable("NO_COLOR").isEmpty();
    }

    @Override
    public synchronized void accept(Event event) {
        if (event instanceof Event.Planned planned) {
            severalServices = planned.plan().desired().services().size() > 1;
            PlanView.summary(planned.plan(), planned.environment()).forEach(this::print);
        } else if (event instanceof Event.Working working) {
            busy.put(working.node(), working.activity());
            if (output.verbose()) {
                print("    " + name(working.node()) + " " + working.activity());
            }
        } else if (event instanceof Event.Uploading upload) {
            busy.put(
                    upload.node(),
                    "uploading %d%% of %s"
                            .formatted(100 * upload.sent() / upload.total(), Output.size(upload.total())));
            if (System.nanoTime() - lastDrawn < REDRAW_NANOS && upload.sent() < upload.total()) {
                return;
            }
        } else if (event instanceof Event.Ready ready) {
            String part = ready.component().equals(ready.node().role()) ? "" : " " + ready.component();
            String note = ready.note().isEmpty() ? "" : " (" + output.redactor().printable(ready.note()) + ")";
            done(
                    ready.node(),
                    String.format(
                            Locale.ROOT, "%s ready %.1fs%s", part, ready.took().toMillis() / 1000.0, note));
        } else if (event instanceof Event.Done done) {
            done(done.node(), " " + done.what());
        } else if (event instanceof Event.Smoked smoked) {
            busy.clear();
            smoked(smoked.results());
        } else if (event instanceof Event.Restoring) {
            busy.clear();
            print("  " + paint("31", "✗") + " failed; rolling back");
        } else if (event instanceof Event.Warning warning) {
            erase();
            output.terminal()
                    .err()
                    .println("  " + paint("33", "!") + " " + output.redactor().printable(warning.message()));
        }
        draw();
    }

    /** Takes the live lines away, before anything else is printed. */
    public synchronized void clear() {
        busy.clear();
        erase();
    }

    private void done(NodeId node, String what) {
        busy.remove(node);
        print("  " + paint("32", "✓") + " " + name(node) + what);
    }

    private void smoked(List<SmokeRunner.Result> results) {
        long passed = results.stream().filter(SmokeRunner.Result::passed).count();
        results.stream()
                .filter(result -> output.verbose() || !result.passed())
                .forEach(result -> print("  " + mark(result.passed()) + " " + result.name()));
        if (!results.isEmpty()) {
            print("  %s smoke: %d of %d passed".formatted(mark(passed == results.size()), passed, results.size()));
        }
    }

    private String mark(boolean good) {
        return good ? paint("32", "✓") : paint("31", "✗");
    }

    private String name(NodeId node) {
        return severalServices ? node.service() + "-" + node.shortName() : node.shortName();
    }

    private String paint(String code, String text) {
        return colour ? "\033[" + code + "m" + text + "\033[0m" : text;
    }

    private void print(String line) {
        erase();
        output.progress().println(line);
    }

    private void erase() {
        if (drawn > 0) {
            output.progress().print("\033[" + drawn + "A\033[J");
            output.progress().flush();
            drawn = 0;
        }
    }

    private void draw() {
        if (!live) {
            return;
        }
        erase();
        List<String> lines = new ArrayList<>();
        busy.entrySet().stream()
                .limit(LIVE_LINES)
                .forEach(node -> lines.add("  … " + name(node.getKey()) + " " + node.getValue()));
        if (busy.size() > LIVE_LINES) {
            lines.add("  … and " + (busy.size() - LIVE_LINES) + " more");
        }
        // A line that wrapped could not be erased, so wrapping is off while they are written.
        output.progress()
                .print(lines.stream()
                        .map(line -> "\033[?7l" + line + "\033[?7h\n")
                        .collect(joining()));
        drawn = lines.size();
        lastDrawn = System.nanoTime();
    }
}
