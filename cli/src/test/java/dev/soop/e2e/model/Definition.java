package dev.soop.e2e.model;

import static java.util.stream.Collectors.joining;

import dev.soop.e2e.Ledger;
import dev.soop.e2e.Sandbox;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * What the workspace says: one version of the service, and how many nodes the domain gives each role.
 *
 * @param counts also for roles that have no component, and so do not exist
 */
record Definition(int number, Flaw flaw, List<Component> components, Map<String, Integer> counts) {
    static final List<String> ROLES = List.of("front", "back");
    static final Definition FIRST = new Definition(
            1,
            Flaw.NONE,
            List.of(new Component("api", "api", "", "front"), new Component("store", "store", "", "back")),
            Map.of("front", 2, "back", 1));

    /** Where the last component makes a deploy fail. */
    enum Flaw {
        NONE,
        INSTALL,
        START,
        SMOKE
    }

    /**
     * @param kind names the file that only this component has
     * @param formerly empty for none
     */
    record Component(String kind, String name, String formerly, String role) {}

    String version() {
        return "1." + number + ".0";
    }

    Definition next(Flaw nextFlaw) {
        return new Definition(number + 1, nextFlaw, components, counts);
    }

    Definition next(List<Component> nextComponents) {
        return new Definition(number + 1, Flaw.NONE, nextComponents, counts);
    }

    Definition next(Component changed, UnaryOperator<Component> change) {
        return next(components.stream()
                .map(one -> one.equals(changed) ? change.apply(one) : one)
                .toList());
    }

    Definition scaled(String role, int count) {
        Map<String, Integer> scaled = new TreeMap<>(counts);
        scaled.put(role, count);
        return new Definition(number, flaw, components, scaled);
    }

    int count(String role) {
        return counts.getOrDefault(role, 0);
    }

    List<String> roles() {
        return ROLES.stream().filter(role -> !in(role).isEmpty()).toList();
    }

    /** The components of each node, by names such as front-1. */
    Map<String, List<Component>> nodes() {
        Map<String, List<Component>> nodes = new TreeMap<>();
        for (String role : roles()) {
            for (int index = 1; index <= count(role); index++) {
                nodes.put(role + "-" + index, in(role));
            }
        }
        return nodes;
    }

    /** The text files of a component's release, each with its one line. */
    Map<String, String> files(Component component) {
        return Map.of(component.kind() + ".txt", component.kind() + " of " + version());
    }

    void writeTo(Sandbox soop) {
        components.forEach(one -> files(one).forEach((file, line) -> soop.write(Ledger.FOLDER + file, line + "\n")));
        Component last = components.get(components.size() - 1);
        soop.write(Ledger.FOLDER + "service.yaml", """
                name: ledger
                version: %s
                config:
                  token: {secret: true, generate: true}
                components:
                %snodes:
                %ssmoke:
                  - {name: works, component: %s, exec: '%s'}
                """.formatted(
                version(),
                components.stream()
                        .map(one -> yaml(one, one.equals(last) ? flaw : Flaw.NONE))
                        .collect(joining()),
                roles().stream()
                        .map(role -> "  %s: {components: %s}\n"
                                .formatted(
                                        role,
                                        in(role).stream().map(Component::name).toList()))
                        .collect(joining()),
                last.name(),
                flaw != Flaw.SMOKE));
        soop.write(
                "domains/demo.yaml",
                roles().stream()
                        .map(role -> role + ": {count: " + count(role) + "}")
                        .collect(joining(", ", "environment: local\nservices: {ledger: {nodes: {", "}}}\n")));
    }

    private static String yaml(Component component, Flaw flaw) {
        return """
                %s:
                  files: [cgi-bin, %s.txt]
                  ports: {http: %d}
                  env:
                    LISTEN: "{{node.address}}:{{ports.http}}"
                    DATA: "{{paths.data}}"
                    TOKEN: "{{config.token}}"
                    VERSION: "{{service.version}}"
                  run: %s
                  ready: {port: http, http: /cgi-bin/state, timeout: %s}
                  %s
                  %s
                """.formatted(
                        component.name(),
                        component.kind(),
                        component.kind().equals("api") ? 8080 : 8081,
                        flaw == Flaw.START ? "exit 1" : "PID=$$ exec busybox httpd -f -p \"$LISTEN\"",
                        flaw == Flaw.START ? "1s" : "60s",
                        flaw == Flaw.INSTALL ? "hooks: {install: exit 1}" : "",
                        component.formerly().isEmpty() ? "" : "formerly: " + component.formerly())
                .indent(2);
    }

    private List<Component> in(String role) {
        return components.stream().filter(one -> one.role().equals(role)).toList();
    }
}
