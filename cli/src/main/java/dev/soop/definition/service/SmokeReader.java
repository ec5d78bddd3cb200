package dev.soop.definition.service;

import static java.util.Objects.requireNonNull;

import dev.soop.definition.Component;
import dev.soop.definition.SmokeTest;
import dev.soop.definition.Template;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a service's {@code smoke} list. */
final class SmokeReader {
    private static final List<String> COMMON = List.of("name", "component", "once", "timeout");
    private static final List<String> REQUEST = List.of("http", "method", "headers", "body", "status", "contains");
    private static final List<String> METHODS = List.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");
    private static final Map<String, List<String>> KINDS = Map.of(
            "exec", List.of("exec"),
            "http", concat(REQUEST, List.of("port")),
            "steps", List.of("port", "steps", "cleanup"),
            "mongodb", List.of("port", "mongodb"));

    private final Map<String, Component> components;
    private final Set<String> partial;
    private final RoleReader placement;
    private final Function<Component, TemplateNames> names;

    /** @param partial components that may have more ports than were read */
    SmokeReader(
            Map<String, Component> components,
            Set<String> partial,
            RoleReader placement,
            Function<Component, TemplateNames> names) {
        this.components = components;
        this.partial = partial;
        this.placement = placement;
        this.names = names;
    }

    List<SmokeTest> read(Value list) {
        List<String> keys = concat(
                COMMON,
                KINDS.values().stream()
                        .flatMap(List::stream)
                        .distinct()
                        .sorted()
                        .toList());
        List<SmokeTest> tests = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        for (Value item : list.items()) {
            Value test = item.withKeys(keys);
            Optional<String> name = Scalars.matching(test.require("name"), "one line of text", "\\P{Cc}+");
            if (name.isPresent() && !taken.add(name.get())) {
                test.get("name").reject("another smoke test is named \"" + name.get() + "\".");
            }
            if (test.isMap()) {
                read(name.orElse(""), test).ifPresent(tests::add);
            }
        }
        return List.copyOf(tests);
    }

    private Optional<SmokeTest> read(String name, Value test) {
        Optional<Component> component = ServiceReader.component(test.require("component"), components);
        if (component.filter(found -> placement.runsNowhere(found.name())).isPresent()) {
            test.get("component")
                    .reject("\"" + component.get().name() + "\" is tested, but no role has it. Add it under nodes.");
        }
        boolean once = Scalars.flag(test.get("once")).orElse(false);
        Duration timeout = Scalars.duration(test.get("timeout")).orElse(Duration.ofSeconds(30));
        List<String> kinds =
                KINDS.keySet().stream().filter(kind -> test.get(kind).given()).toList();
        if (kinds.size() != 1) {
            test.reject("a smoke test has exactly one of exec, http, steps and mongodb.");
            return Optional.empty();
        }
        String kind = kinds.get(0);
        for (Value entry : test.entries()) {
            if (!concat(COMMON, KINDS.getOrDefault(kind, List.of())).contains(entry.name())) {
                entry.rejectKey(entry.name() + " does not go with " + kind + ".");
            }
        }
        PendingTemplates pending = new PendingTemplates(test.problems());
        String port = kind.equals("exec") ? "" : port(test.require("port"), component.orElse(null));
        SmokeTest.Check check =
                switch (kind) {
                    case "exec" ->
                        new SmokeTest.Exec(pending.command(test.get("exec")).orElse(""));
                    case "http" -> new SmokeTest.Http(port, List.of(request(test, pending)), List.of());
                    case "steps" ->
                        new SmokeTest.Http(
                                port, steps(test.get("steps"), pending), requests(test.get("cleanup"), pending));
                    default -> MongoCheckReader.read(port, test.get("mongodb"), pending);
                };
        component.ifPresent(found -> pending.check(names.apply(found).forSmoke()));
        return component.map(found -> new SmokeTest(name, found.name(), once, timeout, check));
    }

    private String port(Value port, @Nullable Component component) {
        boolean known = component != null && !partial.contains(component.name());
        return (known ? ComponentReader.portName(port, requireNonNull(component).ports()) : port.text()).orElse("");
    }

    private static List<SmokeTest.Request> steps(Value steps, PendingTemplates pending) {
        if (steps.items().isEmpty()) {
            steps.rejectKey("steps needs a request, or the test could never fail.");
        }
        return requests(steps, pending);
    }

    private static List<SmokeTest.Request> requests(Value list, PendingTemplates pending) {
        return list.items().stream()
                .map(item -> request(item.withKeys(REQUEST), pending))
                .toList();
    }

    private static SmokeTest.Request request(Value request, PendingTemplates pending) {
        Map<String, Template> headers = new LinkedHashMap<>();
        for (Value header : request.get("headers").entries()) {
            if (!header.name().matches("[A-Za-z0-9!#$%&'*+.^_`|~-]+")) {
                header.rejectKey("\"" + header.name() + "\" cannot name an HTTP header.");
            }
            pending.template(header).ifPresent(value -> headers.put(header.name(), value));
        }
        return new SmokeTest.Request(
                Scalars.oneOf(request.get("method"), METHODS).orElse("GET"),
                ComponentReader.httpPath(request.require("http"), pending)
                        .orElse(new Template("/", request.position())),
                Collections.unmodifiableMap(headers),
                pending.template(request.get("body")).orElse(null),
                Scalars.integer(request.get("status"), 100, 599).orElse(200),
                request.get("contains").items().stream()
                        .flatMap(text -> pending.template(text).stream())
                        .toList());
    }

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
