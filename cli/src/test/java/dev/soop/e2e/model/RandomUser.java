package dev.soop.e2e.model;

import static java.util.Objects.requireNonNull;

import dev.soop.e2e.Sandbox;
import dev.soop.e2e.model.Definition.Component;
import dev.soop.e2e.model.Definition.Flaw;
import dev.soop.e2e.model.ModelNode.Damage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Does random things to the real domain and to its model, and expects the exit codes that the model gives. */
final class RandomUser {
    private final Sandbox soop;
    private final RealNodes real;
    private final Model model;
    private final Random random;
    private final List<String> steps = new ArrayList<>();
    private final Map<String, Integer> exits = new TreeMap<>();
    /** Shuffled and dealt to the end, so that even a short run has every kind of step. */
    private final List<Runnable> deck = new ArrayList<>();

    private Definition workspace = Definition.FIRST;

    RandomUser(Sandbox soop, RealNodes real, Model model, Random random) {
        this.soop = soop;
        this.real = real;
        this.model = model;
        this.random = random;
    }

    List<String> steps() {
        return steps;
    }

    /** How often each command gave each exit code. */
    Map<String, Integer> exits() {
        return exits;
    }

    void step() {
        if (model.current().isEmpty()) {
            edit(random.nextInt(4) == 0 ? Flaw.SMOKE : Flaw.NONE);
            return;
        }
        if (deck.isEmpty()) {
            deck.addAll(List.of(
                    () -> deploy("change nothing", workspace),
                    () -> edit(Flaw.NONE),
                    () -> edit(pick(List.of(Flaw.INSTALL, Flaw.START, Flaw.SMOKE))),
                    () -> rename(true),
                    () -> rename(false),
                    this::move,
                    this::scale,
                    this::removeOrAddRole,
                    this::lose,
                    this::damage,
                    this::rollback,
                    this::rollback,
                    this::rollback,
                    this::snapshot,
                    this::snapshot,
                    this::restore,
                    this::restore));
            Collections.shuffle(deck, random);
        }
        deck.remove(0).run();
    }

    /** Not to every process, since what holds no data needs no consent. */
    void storeNotes() {
        real.processes().forEach((name, process) -> {
            if (random.nextInt(3) > 0) {
                String note = "step" + steps.size() + "-" + name.replace('/', '-');
                String[] place = name.split("/", 2);
                process.store(note);
                node(place[0]).store(place[1], note);
                log("+" + name);
            }
        });
    }

    private void edit(Flaw flaw) {
        deploy("edit", workspace.next(flaw));
    }

    private void rename(boolean keepsData) {
        Component old = pick(workspace.components());
        Component renamed = new Component(old.kind(), freshName(old.kind()), keepsData ? old.name() : "", old.role());
        deploy(
                "rename %s to %s %s formerly".formatted(old.name(), renamed.name(), keepsData ? "with" : "without"),
                sometimesFlawed(workspace.next(old, any -> renamed)));
    }

    private void move() {
        Component old = pick(workspace.components());
        String role = pick(
                Definition.ROLES.stream().filter(any -> !any.equals(old.role())).toList());
        deploy(
                "move " + old.name() + " to " + role,
                sometimesFlawed(
                        workspace.next(old, any -> new Component(any.kind(), any.name(), any.formerly(), role))));
    }

    private void scale() {
        String role = pick(workspace.roles());
        int count = (workspace.count(role) + random.nextInt(2)) % 3 + 1;
        deploy("scale " + role + " to " + count, workspace.scaled(role, count));
    }

    private void removeOrAddRole() {
        List<Component> components = workspace.components();
        if (components.size() > 1) {
            Component kept = pick(components);
            deploy("keep only " + kept.name(), sometimesFlawed(workspace.next(List.of(kept))));
            return;
        }
        Component only = components.get(0);
        String kind = only.kind().equals("api") ? "store" : "api";
        Component added = new Component(kind, freshName(kind), "", only.role().equals("front") ? "back" : "front");
        deploy("add " + added.name() + " in " + added.role(), sometimesFlawed(workspace.next(List.of(only, added))));
    }

    /** Never the only one with a readable record, unless it is the last node. */
    private void lose() {
        String name = pick(model.nodes.keySet().stream()
                .filter(any -> model.nodes.size() == 1 || model.recordIsAlsoBeside(any))
                .toList());
        steps.add("lose " + name);
        real.lose(name);
        model.lose(name);
    }

    private void damage() {
        String name = pick(model.nodes.keySet());
        boolean both = node(name).damage == Damage.RECORD_AND_BACKUP
                || (random.nextBoolean() && model.recordIsAlsoBeside(name));
        node(name).damage = both ? Damage.RECORD_AND_BACKUP : Damage.RECORD;
        steps.add("damage " + node(name).damage + " on " + name);
        real.damage(name, node(name).damage);
    }

    private void rollback() {
        boolean yes = random.nextBoolean();
        steps.add("from " + model.current().orElseThrow().version());
        run(model.rollback(yes), yes, "rollback", "demo");
    }

    private void snapshot() {
        String name = "s" + steps.size();
        steps.add("of " + model.nodes.keySet());
        run(model.snapshot(name), false, "snapshot", "demo", name);
    }

    private void restore() {
        List<String> complete =
                model.snapshots().stream().filter(model::complete).toList();
        if (model.snapshots().isEmpty() || (complete.isEmpty() && random.nextInt(3) > 0)) {
            snapshot();
            return;
        }
        String name = pick(complete.isEmpty() ? model.snapshots() : complete);
        boolean yes = random.nextInt(4) > 0;
        steps.add(complete.isEmpty() ? "with a part lost" : "with all parts");
        run(model.restore(name, yes), yes, "restore", "demo", name);
    }

    private void deploy(String change, Definition next) {
        boolean yes = random.nextBoolean();
        steps.add("%s (%s, flaw %s)".formatted(change, next.version(), next.flaw()));
        workspace = next;
        workspace.writeTo(soop);
        run(model.deploy(workspace, yes), yes, "deploy", "demo");
    }

    private void run(int expected, boolean yes, String... words) {
        String[] line = Stream.concat(Stream.of(words), yes ? Stream.of("--yes") : Stream.empty())
                .toArray(String[]::new);
        log("soop " + String.join(" ", line) + " should exit " + expected);
        soop.run(line).exits(expected);
        exits.merge(words[0] + " exit " + expected, 1, Integer::sum);
    }

    private void log(String more) {
        steps.set(steps.size() - 1, steps.get(steps.size() - 1) + "; " + more);
    }

    private Definition sometimesFlawed(Definition definition) {
        return random.nextInt(6) == 0 ? definition.next(Flaw.SMOKE) : definition;
    }

    private String freshName(String kind) {
        return kind + (workspace.number() + 1);
    }

    private ModelNode node(String name) {
        return requireNonNull(model.nodes.get(name));
    }

    private <T> T pick(Collection<T> choices) {
        return List.copyOf(choices).get(random.nextInt(choices.size()));
    }
}
