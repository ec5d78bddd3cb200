package dev.soop.definition.service;

import dev.soop.definition.Component;
import dev.soop.definition.Names;
import dev.soop.definition.Nearest;
import dev.soop.definition.SystemPackage;
import dev.soop.definition.Template;
import dev.soop.definition.Workspace;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one component: its own keys, laid over those of the shared component that it uses.
 *
 * @param layers the shared component first
 */
record ComponentReader(String service, List<Layer> layers, SourceFiles sources, PendingTemplates pending) {
    private static final List<String> KEYS = List.of(
            "files",
            "templates",
            "packages",
            "ports",
            "public",
            "needs",
            "env",
            "run",
            "ready",
            "hooks",
            "stopTimeout",
            "stopSignal");

    /** One file's say about a component; its paths start at {@code folder}. */
    record Layer(String folder, Value keys) {
        static Layer own(String service, Value value) {
            return of(service, value, "use", "formerly");
        }

        static Layer shared(String name, Value file) {
            return of(Workspace.COMPONENTS + "/" + name, file, "config");
        }

        private static Layer of(String folder, Value value, String... extraKeys) {
            return new Layer(
                    folder,
                    value.withKeys(
                            Stream.concat(KEYS.stream(), Stream.of(extraKeys)).toList()));
        }
    }

    Component read(String name) {
        ReleaseFilesReader release = new ReleaseFilesReader(sources, pending);
        layers.forEach(layer -> release.addLayer(layer.folder(), layer.keys()));
        release.checkFoldersAreNotFiles();
        Map<String, Integer> ports = ports();
        return new Component(
                name,
                release.files(),
                release.templates(),
                packages(),
                ports,
                merged("public").items().stream()
                        .flatMap(item -> portName(item, ports).stream())
                        .distinct()
                        .toList(),
                needs(),
                env(),
                pending.command(merged("run")).orElse(""),
                ready(ports),
                hooks(),
                Scalars.duration(merged("stopTimeout")).orElse(Duration.ofSeconds(10)),
                Scalars.matching(
                                merged("stopSignal"),
                                "TERM, INT, QUIT, HUP, USR1, USR2, WINCH or KILL",
                                "(?i)(SIG)?(TERM|INT|QUIT|HUP|USR1|USR2|WINCH|KILL)")
                        .map(signal -> signal.toUpperCase(Locale.ROOT).replaceFirst("^SIG", ""))
                        .orElse("TERM"),
                merged("formerly").text().orElse(null));
    }

    static Optional<String> portName(Value value, Map<String, Integer> ports) {
        Optional<String> name = value.text();
        name.filter(typed -> !ports.containsKey(typed))
                .ifPresent(typed ->
                        value.reject(Nearest.unknown("the component has no port named", typed, ports.keySet())));
        return name;
    }

    static Optional<Template> httpPath(Value value, PendingTemplates pending) {
        Optional<Template> path = pending.template(value);
        if (path.filter(typed -> !typed.text().startsWith("/") && !typed.text().startsWith("{{"))
                .isPresent()) {
            value.reject("http must be a path that starts with /, such as /health.");
        }
        return path;
    }

    private Value merged(String key) {
        return merged(keys -> keys.get(key));
    }

    private Value merged(UnaryOperator<Value> part) {
        return layers.stream()
                .map(layer -> part.apply(layer.keys()))
                .reduce((base, own) -> own.over(base))
                .orElseThrow();
    }

    private List<Value> joined(String key) {
        return layers.stream()
                .flatMap(layer -> layer.keys().get(key).items().stream())
                .toList();
    }

    private List<SystemPackage> packages() {
        return joined("packages").stream()
                .flatMap(item -> systemPackage(item).stream())
                .distinct()
                .toList();
    }

    private Map<String, Integer> ports() {

        Map<Integer, String> taken = new HashMap<>();
        return merged("ports").entries(port -> {
            Names.checkKey("port", port);
            int number = Scalars.integer(port, 1, 65535).orElse(0);
            String other = taken.putIfAbsent(number, port.name());
            if (other != null && number != 0) {
                port.reject("port " + number + " is already named \"" + other + "\".");
            }
            return Optional.of(number);
        });
    }

    private List<Component.Need> needs() {
        Map<String, Component.Need> needs = new LinkedHashMap<>();
        for (Value entry : joined("needs")) {
            Value item = entry.isMap() ? entry.withKeys("component", "optional").require("component") : entry;
            boolean optional =
                    entry.isMap() && Scalars.flag(entry.get("optional")).orElse(false);
            Scalars.matching(item, "COMPONENT or SERVICE.COMPONENT", "([^. ]+\\.)?[^. ]+")
                    .ifPresent(text -> {
                        int dot = text.indexOf('.');
                        var need = new Component.Need(
                                dot < 0 ? service : text.substring(0, dot),
                                text.substring(dot + 1),
                                optional,
                                item.position());
                        Component.Need other = needs.putIfAbsent(need.component(), need);
                        if (other != null && !other.service().equals(need.service())) {
                            item.reject("two needs would both be links." + need.component() + ": this and "
                                    + other.service() + "." + other.component() + ". Rename one of the components.");
                        }
                    });
        }
        return List.copyOf(needs.values());
    }

    private Map<String, Template> env() {
        return merged("env").entries(variable -> {
            Names.checkVariable(variable.name(), variable.keyPosition(), variable.problems());
            return pending.template(variable);
        });
    }

    private Component.@Nullable Ready ready(Map<String, Integer> ports) {
        Value ready = layers.stream()
                .map(layer -> layer.keys().get("ready").withKeys("port", "http", "exec", "timeout"))
                .reduce((base, own) -> own.over(withoutOtherKind(base, own)))
                .orElseThrow();
        if (!ready.isMap()) {
            return null;
        }
        boolean exec = ready.get("exec").given();
        if (exec == ready.get("port").given() || (exec && ready.get("http").given())) {
            ready.rejectKey("ready takes either exec, or port with an optional http path.");
        }
        return new Component.Ready(
                portName(ready.get("port"), ports).orElse(null),
                httpPath(ready.get("http"), pending).orElse(null),
                pending.command(ready.get("exec")).orElse(null),
                Scalars.duration(ready.get("timeout")).orElse(Duration.ofSeconds(60)));
    }

    private static Value withoutOtherKind(Value base, Value own) {
        if (own.get("exec").given()) {
            return base.without("port", "http");
        }
        return own.get("port").given() ? base.without("exec") : base;
    }

    private Component.Hooks hooks() {
        Value migrate = hook("migrate", "run", "timeout", "irreversible");
        return new Component.Hooks(
                hook(hook("install", "run", "timeout"), Duration.ofMinutes(10)),
                hook(migrate, Duration.ofMinutes(10)),
                hook(hook("drain", "run", "timeout"), Duration.ofSeconds(60)),
                hook(hook("leader", "run", "timeout"), Duration.ofSeconds(10)),
                hook(hook("leave", "run", "timeout"), Duration.ofMinutes(5)),
                Scalars.flag(migrate.get("irreversible")).orElse(false));
    }

    private Value hook(String name, String... known) {
        return merged(keys -> keys.get("hooks")
                .withKeys("install", "migrate", "drain", "leader", "leave")
                .get(name)
                .shortFor("run")
                .withKeys(known));
    }

    private Component.@Nullable Hook hook(Value hook, Duration usual) {
        Duration timeout = Scalars.duration(hook.get("timeout")).orElse(usual);
        return pending.command(hook.require("run"))
                .map(run -> new Component.Hook(run, timeout))
                .orElse(null);
    }

    private static Optional<SystemPackage> systemPackage(Value item) {
        if (!item.isMap()) {
            return packageName(item).map(SystemPackage::named);
        }
        Value keys = item.withKeys("apt", "dnf", "command");
        if (!keys.get("apt").given() && !keys.get("dnf").given()) {
            item.reject("a package needs its name for apt, for dnf, or for both.");
        }
        return Optional.of(new SystemPackage(
                packageName(keys.get("apt")).orElse(null),
                packageName(keys.get("dnf")).orElse(null),
                Scalars.matching(keys.get("command"), "the name of a program", "[A-Za-z0-9_/][A-Za-z0-9.+_/-]*")
                        .orElse(null)));
    }

    private static Optional<String> packageName(Value value) {
        return Scalars.matching(value, "names of packages", "[A-Za-z0-9][A-Za-z0-9.+_:=~-]*");
    }
}
