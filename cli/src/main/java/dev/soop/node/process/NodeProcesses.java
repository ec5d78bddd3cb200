package dev.soop.node.process;

import dev.soop.node.Call;
import dev.soop.node.Script;
import dev.soop.node.Unit;
import dev.soop.node.script.NodeShell;
import java.io.OutputStream;
import java.time.Duration;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The components on a node: starting and stopping them, and their hooks. */
@API(status = API.Status.INTERNAL)
public record NodeProcesses(NodeShell shell) {
    private static final Duration FOREVER = Duration.ofDays(36500);

    /** Drains and stops what runs, then starts a staged release. */
    public void switchTo(Unit unit, Unit.@Nullable Command drain) {
        change(unit.component(), unit.release(), drain);
    }

    /** Drains and stops a component. Its releases, data and logs stay. */
    public void stop(String component, Unit.@Nullable Command drain) {
        change(component, "", drain);
    }

    /** Replaces the file that a component's commands know as SOOP_PEERS. */
    public void tellPeers(String component, String lines) {
        shell.ask("writing the peers of " + component, shell.script("peers", component, lines), Call.USUAL_PATIENCE);
    }

    public void runHook(Unit unit, String name, Unit.Command hook) {
        shell.ask("the " + name + " hook of " + unit.component(), running(unit, name, "logged", hook), hook.patience());
    }

    /** Runs a command that only looks, so it needs no lock and stays out of the log. */
    public void runCheck(Unit unit, Unit.Command check) {
        shell.ask("the command", running(unit, "check", "quiet", check), check.patience());
    }

    /** Runs a user's command as the component would run, and returns its exit status. */
    public int exec(String component, String release, String command, OutputStream output, OutputStream errors) {
        Script script = shell.script("exec", component, release, command);
        return shell.stream(new Call(script, Call.Payload.NONE, FOREVER), output, errors);
    }

    private void change(String component, String release, Unit.@Nullable Command drain) {
        Unit.Command hook = drain == null ? new Unit.Command("", 0) : drain;
        Script script = shell.script("switch", component, release, String.valueOf(hook.seconds()), hook.text());
        Call.Reply reply = shell.ask(script, hook.patience().plusMinutes(10));
        boolean drainFailed = reply.output().startsWith("failed ");
        shell.check((drainFailed ? "the drain hook of " : "switching ") + component, reply);
    }

    private Script running(Unit unit, String name, String logged, Unit.Command command) {
        String seconds = String.valueOf(command.seconds());
        return shell.script("run", unit.component(), unit.release(), name, seconds, logged, command.text());
    }
}
