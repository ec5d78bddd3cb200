package dev.soop.vm.virtualbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.base.Json;
import dev.soop.e2e.Doc;
import dev.soop.e2e.Result;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.Spawned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** The fake VBoxManage of the test resources, with a state of its own. Its switches are described in main.py. */
final class FakeVirtualBox implements AutoCloseable {
    static final Path RESOURCES = Rigs.checkout().resolve("cli/src/test/resources/virtualbox");
    static final Timeouts PATIENT =
            new Timeouts(Duration.ofMinutes(2), Duration.ofMinutes(2), Duration.ofMinutes(2), Duration.ofMillis(2));

    private final Path folder;
    private final String python = Rigs.program("python3").toString();
    private final Process service;
    private final Map<String, Object> switches = new HashMap<>();
    private final List<Map<String, Object>> faults = new ArrayList<>();

    FakeVirtualBox(Path parent) throws IOException {
        folder = Files.createDirectories(parent.resolve("virtualbox-host/bin")).getParent();
        Rigs.program("bash");
        service = new ProcessBuilder(
                        python,
                        "-BS",
                        "-Xutf8",
                        RESOURCES.resolve("fake/main.py").toString(),
                        folder.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        Files.writeString(
                folder.resolve("bin/port"),
                requireNonNull(service.inputReader(UTF_8).readLine()) + "\n");
        Files.copy(RESOURCES.resolve("fake/VBoxManage"), program(), StandardCopyOption.COPY_ATTRIBUTES);
    }

    @Override
    public void close() throws IOException {
        service.getOutputStream().close();
        service.onExit().join();
        if (switches.containsKey("guest")) {
            run(python, "-BS", RESOURCES.resolve("guest.py").toString(), folder.toString(), "clean")
                    .ok();
        }
    }

    Path program() {
        return folder.resolve("bin/VBoxManage");
    }

    String path() {
        return program().getParent().toString();
    }

    VBoxManage driver(Timeouts timeouts, Map<String, String> more) {
        Map<String, String> variables =
                new HashMap<>(Map.of("PATH", path(), "HOME", folder.getParent().toString()));
        variables.putAll(more);
        return new VBoxManage(new VirtualBoxInstallation(new Caller(variables, folder.getParent()), "amd64"), timeouts);
    }

    FakeVirtualBox set(String name, Object value) {
        switches.put(name, value);
        Sandbox.unchecked(() -> Files.move(
                Files.writeString(folder.resolve("switches.new"), Json.line(switches)),
                folder.resolve("switches.json"),
                StandardCopyOption.ATOMIC_MOVE));
        return this;
    }

    /** Spoils the next calls in which the regular expression is found. */
    void fail(String match, String kind, int times) {
        fail(match, kind, 0, times);
    }

    void fail(String match, String kind, int skip, int times) {
        faults.add(
                Map.of("id", UUID.randomUUID().toString(), "match", match, "kind", kind, "skip", skip, "times", times));
        set("faults", faults);
    }

    void mend() {
        faults.clear();
        set("faults", faults);
    }

    Path withAdditions() throws IOException {
        Path iso = Files.writeString(folder.resolve("VBoxGuestAdditions.iso"), "additions");
        set("additions", iso.toString());
        return iso;
    }

    /** Runs it as a user would. */
    Result manage(String... arguments) {
        return run(Stream.concat(Stream.of(program().toString()), Stream.of(arguments))
                .toArray(String[]::new));
    }

    void useContainers() {
        set("guest", RESOURCES.resolve("guest.py").toString());
    }

    List<Doc> machines() {
        return part(state(), "machines").values().stream().map(Doc::new).toList();
    }

    Doc machine(String nameStart) {
        List<Doc> found = machines().stream()
                .filter(vm -> vm.text("name").startsWith(nameStart))
                .toList();
        assertThat(found).as("machines named %s…", nameStart).hasSize(1);
        return found.get(0);
    }

    /** The paths of all registered media. */
    Set<String> media() {
        return part(state(), "media").keySet();
    }

    /** Does to a machine what no command can. */
    void change(String nameStart, String key, Object value) {
        Map<String, Object> state = state();
        part(part(state, "machines"), machine(nameStart).text("uuid")).put(key, value);
        Sandbox.unchecked(() -> Files.writeString(folder.resolve("state.json"), Json.line(state)));
    }

    /** Every command line so far, with spaces between its words. */
    List<String> calls() {
        Path log = folder.resolve("calls.jsonl");
        return Sandbox.unchecked(() -> Files.exists(log) ? Files.readAllLines(log) : List.<String>of()).stream()
                .filter(line -> line.endsWith("]"))
                .map(line -> String.join(" ", Sandbox.unchecked(() -> Json.read(String[].class, line))))
                .toList();
    }

    long count(String start) {
        return calls().stream().filter(call -> call.startsWith(start)).count();
    }

    private Map<String, Object> state() {
        Path file = folder.resolve("state.json");
        return Sandbox.unchecked(() -> Json.readObject(Files.exists(file) ? Files.readString(file) : "{}"));
    }

    @SuppressWarnings("unchecked")
    static Map<String, Object> part(Object whole, String key) {
        return (Map<String, Object>) ((Map<String, Object>) whole).getOrDefault(key, Map.of());
    }

    Result run(String... line) {
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.put("LC_ALL", "C.UTF-8");
        return Spawned.start(List.of(line), variables, folder, folder.resolve("run-" + UUID.randomUUID()))
                .result();
    }
}
