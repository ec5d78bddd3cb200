package dev.soop.node.record;

import dev.soop.node.Facts;
import dev.soop.node.Script;
import dev.soop.node.script.NodeShell;
import java.time.Duration;
import org.apiguardian.api.API;

/** The lock on one node. */
@API(status = API.Status.INTERNAL)
public record NodeLock(NodeShell shell) {

    /** Takes it if it is free or held by {@code stale}. The facts say who holds it then. */
    public Facts take(String holder, String stale, Depth depth) {
        Script script = shell.script(
                "lock", holder, stale, depth.word(), shell.machine().claim());
        return new NodeReport(shell).parse(shell.ask("locking", script, NodeShell.TIME_TO_READ));
    }

    public void renew(Duration patience) {
        shell.ask("renewing the lock", shell.script("renew"), patience);
    }

    public void release() {
        shell.ask("unlocking", shell.script("unlock"), Duration.ofSeconds(15));
    }
}
