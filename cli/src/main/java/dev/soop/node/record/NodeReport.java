package dev.soop.node.record;

import dev.soop.node.Facts;
import dev.soop.node.NodeRecord;
import dev.soop.node.script.NodeShell;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apiguardian.api.API;

/** Reads what report.sh says of a node. */
@API(status = API.Status.INTERNAL)
public record NodeReport(NodeShell shell) {
    public Facts read(boolean verify) {
        return parse(shell.ask("reading its state", shell.script("observe", depth(verify)), NodeShell.TIME_TO_READ));
    }

    static String depth(boolean verify) {
        return verify ? "verify" : "quick";
    }

    Facts parse(String report) {
        NodeRecord record = null;
        Facts.Lease lease = null;
        boolean holdsData = false;
        Map<String, Facts.Running> components = new TreeMap<>();
        for (String line : report.split("\n")) {
            if (line.startsWith("record ")) {
                record = NodeRecord.parse(shell.machine().id(), line.substring("record ".length()));
            } else if (line.startsWith("lock ")) {
                String[] words = line.split(" ", 4);
                lease = new Facts.Lease(words[1], Duration.ofSeconds(Long.parseLong(words[2])), words[3]);
            } else if (line.startsWith("component ")) {
                String[] words = line.split(" ", 8);
                components.put(
                        words[1],
                        new Facts.Running(
                                words[2],
                                Facts.State.valueOf(words[3].toUpperCase(Locale.ROOT)),
                                Integer.parseInt(words[4]),
                                Integer.parseInt(words[5]),
                                words[6].equals("edited"),
                                words[7].strip()));
            } else if (line.equals("data")) {
                holdsData = true;
            }
        }
        return new Facts(record, components, holdsData, lease);
    }
}
