package dev.soop.vm.qemu;

import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** The ports that a running QEMU forwards. Only its human monitor knows of them. */
record PortForwards(Qmp qmp) {
    private static final Pattern RULE = Pattern.compile("TCP\\[HOST_FORWARD] +\\d+ +\\S+ +(\\d+) +\\S+ +(\\d+)");

    List<Forward> present() throws IOException {
        return RULE.matcher(qmp.human("info usernet"))
                .results()
                .map(rule -> new Forward(Integer.parseInt(rule.group(1)), Integer.parseInt(rule.group(2))))
                .toList();
    }

    void set(List<Forward> wanted) throws IOException {
        List<Forward> present = present();
        for (Forward forward : present) {
            if (!wanted.contains(forward)) {
                qmp.human("hostfwd_remove " + hostSide(forward));
            }
        }
        for (Forward forward : wanted) {
            if (!present.contains(forward)) {
                add(forward);
            }
        }
    }

    private void add(Forward forward) throws IOException {
        String complaint = qmp.human("hostfwd_add " + hostSide(forward) + "-:" + forward.guest());
        if (complaint.contains("Could not set up host forwarding")) {
            throw new Hypervisor.PortTaken(forward.host());
        } else if (!complaint.isEmpty()) {
            throw new IOException(complaint);
        }
    }

    private static String hostSide(Forward forward) {
        return Hardware.NAT + " tcp:127.0.0.1:" + forward.host();
    }
}
