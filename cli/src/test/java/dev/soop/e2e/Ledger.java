package dev.soop.e2e;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;

/** What a process of the test service "ledger" says that it has. */
public record Ledger(String url, Map<String, String> lines) {
    public static final String FOLDER = "service-definitions/ledger/";

    public static void install(Sandbox soop) {
        Sandbox.copy(Rigs.checkout().resolve("cli/src/test/resources/workspaces/ledger"), soop.workspace());
    }

    public static Ledger at(String url) {
        return new Ledger(
                url,
                Web.get(url + "/cgi-bin/state")
                        .lines()
                        .map(line -> line.split("=", 2))
                        .collect(toMap(pair -> pair[0], pair -> pair[1])));
    }

    /** @param key pid, version, token or data */
    public String get(String key) {
        assertThat(lines).containsKey(key);
        return lines.getOrDefault(key, "");
    }

    /** The text files of its release, each with its one line. */
    public Map<String, String> files() {
        return below("file.");
    }

    /** The files in its data folder. A whole one holds its own name. */
    public Map<String, String> notes() {
        return below("note.");
    }

    /** Returns once the process has synced the note to its disk. */
    public void store(String note) {
        assertThat(Web.get(url + "/cgi-bin/note?" + note)).isEqualTo("stored\n");
    }

    private Map<String, String> below(String prefix) {
        Map<String, String> found = new TreeMap<>();
        lines.forEach((key, value) -> {
            if (key.startsWith(prefix)) {
                found.put(key.substring(prefix.length()), value);
            }
        });
        return found;
    }
}
