package dev.soop.vm.virtualbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A machine's snapshots, each named {@code soop-NUMBER-NAME} in VirtualBox. The highest number of a name counts, so one
 * replaces another in a single step. VirtualBox cannot delete a snapshot that others branch from: such a one is renamed,
 * and deleted when that has become possible. The user's own snapshots are left alone.
 */
record VirtualBoxSnapshots(VirtualBoxVm machine) {
    private static final Pattern OWN = Pattern.compile("soop-(\\d{1,9})-(.+)");
    private static final String RETIRED = "soop-deleted";

    void take(String name) {
        List<Own> before = own();
        int number = before.stream().mapToInt(Own::number).max().orElse(0) + 1;
        machine.run("snapshot", "take", "soop-" + number + "-" + encode(name));
        retire(before, name);
    }

    void restore(String name) {
        Own newest = named(own(), name)
                .reduce((older, newer) -> newer)
                .orElseThrow(() -> Failure.failed("VirtualBox has no snapshot \"" + name + "\" of "
                        + machine.folder().getFileName()));
        machine.run("snapshot", "restore", newest.uuid());
    }

    void delete(String name) {
        retire(own(), name);
    }

    private void retire(List<Own> snapshots, String name) {
        named(snapshots, name).forEach(old -> machine.run("snapshot", "edit", old.uuid(), "--name", RETIRED));
        Set<String> tried = new HashSet<>();
        while (true) {
            Optional<String> next = machine.settled().snapshots().stream()
                    .filter(taken -> taken.name().equals(RETIRED) && taken.removable() && !tried.contains(taken.uuid()))
                    .map(MachineInfo.Snapshot::uuid)
                    .findFirst();
            if (next.isEmpty()) {
                return;
            }
            tried.add(next.get());
            // Merging needs free space. If it fails, only space is lost, until the next try.
            machine.vbox().attempt(List.of("snapshot", machine.uuid(), "delete", next.get()));
        }
    }

    /** Oldest first. */
    private static Stream<Own> named(List<Own> snapshots, String name) {
        return snapshots.stream()
                .filter(taken -> taken.name().equals(encode(name)))
                .sorted(Comparator.comparingInt(Own::number));
    }

    private List<Own> own() {
        List<Own> own = new ArrayList<>();
        for (MachineInfo.Snapshot taken : machine.settled().snapshots()) {
            Matcher name = OWN.matcher(taken.name());
            if (name.matches()) {
                own.add(new Own(taken.uuid(), Integer.parseInt(name.group(1)), name.group(2)));
            }
        }
        return own;
    }

    /** VBoxManage prints names with nothing escaped. */
    private static String encode(String name) {
        return URLEncoder.encode(name, UTF_8);
    }

    private record Own(String uuid, int number, String name) {}
}
