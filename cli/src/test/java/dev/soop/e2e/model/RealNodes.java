package dev.soop.e2e.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Folders;
import dev.soop.e2e.Ledger;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.model.Definition.Component;
import dev.soop.e2e.model.ModelNode.Damage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The local nodes' folders and processes, reached without soop. */
record RealNodes(Sandbox soop) {
    private static final Pattern SERVER = Pattern.compile("^\\d+ busybox httpd -f -p (\\S+)");
    private static final String PREFIX = "demo-ledger-";
    private static final String TORN = "{\"format\":1,\"serv";

    /** Every server that runs, by names such as front-1/api. */
    Map<String, Ledger> processes() {
        Map<String, Ledger> found = new TreeMap<>();
        soop.processes().stream()
                .flatMap(process -> SERVER.matcher(process).results())
                .map(match -> "http://" + match.group(1))
                .distinct()
                .map(Ledger::at)
                .forEach(process -> {
                    String name = process.get("data").replaceFirst(".*/" + PREFIX + "(.*)/data/", "$1/");
                    assertThat(found.put(name, process)).as("a second %s", name).isNull();
                });
        return found;
    }

    void assertAsIn(Model model) {
        assertThat(names()).as("the nodes").containsExactlyInAnyOrderElementsOf(model.nodes.keySet());
        Map<String, Ledger> processes = processes();
        assertThat(processes.keySet())
                .as("what runs")
                .containsExactlyInAnyOrderElementsOf(model.nodes.entrySet().stream()
                        .flatMap(node -> node.getValue().running.stream().map(one -> node.getKey() + "/" + one.name()))
                        .toList());
        model.nodes.forEach((name, node) -> {
            for (Component component : node.running) {
                assertProcess(model, name, component, processes.get(name + "/" + component.name()));
            }
            node.notes()
                    .forEach((note, folder) -> assertThat(root(name).resolve("data/" + folder + "/" + note))
                            .hasContent(note));
            if (node.damage == Damage.NONE) {
                assertThat(root(name).resolve("record.json"))
                        .content()
                        .isNotEqualTo(TORN)
                        .contains(model.token);
            }
        });
    }

    private static void assertProcess(Model model, String node, Component component, Ledger process) {
        Definition current = model.current().orElseThrow();
        String name = node + "/" + component.name();
        assertThat(process.get("version")).as("the version of %s", name).isEqualTo(current.version());
        assertThat(process.files()).as("the files of %s", name).isEqualTo(current.files(component));
        assertThat(process.notes().values())
                .as("the notes that %s sees", name)
                .containsExactlyInAnyOrderElementsOf(model.nodes.get(node).notesOf(component.name()));
        if (model.token.isEmpty()) {
            model.token = process.get("token");
        }
        assertThat(process.get("token"))
                .as("the secret of %s", name)
                .isNotBlank()
                .isEqualTo(model.token);
    }

    /** As when its machine burns. */
    void lose(String name) {
        Pattern belongs = Pattern.compile(Pattern.quote(root(name).toString()) + "[/ ]");
        await().atMost(Duration.ofSeconds(30))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .until(() -> {
                    List<String> left = soop.processes().stream()
                            .filter(belongs.asPredicate())
                            .toList();
                    left.forEach(process -> ProcessHandle.of(Long.parseLong(process.split(" ", 2)[0]))
                            .ifPresent(ProcessHandle::destroyForcibly));
                    return left.isEmpty();
                });
        Sandbox.delete(root(name));
    }

    void damage(String name, Damage damage) {
        Sandbox.unchecked(() -> Files.writeString(root(name).resolve("record.json"), TORN));
        if (damage == Damage.RECORD_AND_BACKUP) {
            Sandbox.unchecked(() -> Files.writeString(root(name).resolve("record.json.bak"), TORN));
        }
    }

    private List<String> names() {
        return Sandbox.unchecked(() -> Folders.list(soop.home().resolve("nodes/local/demo"))).stream()
                .map(folder -> folder.getFileName().toString().replace(PREFIX, ""))
                .toList();
    }

    private Path root(String name) {
        return soop.node("demo", "ledger-" + name);
    }
}
