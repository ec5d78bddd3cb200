package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.soop.base.Json;
import dev.soop.base.Parallel;
import dev.soop.base.Sha256;
import dev.soop.definition.NodeId;
import dev.soop.definition.SystemPackage;
import dev.soop.node.release.NodeSetup;
import dev.soop.node.script.NodeShell;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** All that soop does on a node. It is the same for every provider. */
public final class Node {
    private static final Duration FOREVER = Duration.ofDays(36500);

    /** Hashing or removing gigabytes prints nothing for a while. */
    private static final Duration TIME_TO_READ = Duration.ofMinutes(10);

    private final Machine machine;
    private final NodeShell shell;

    /** A node that can only be read. */
    public Node(Machine machine) {
        this(machine, "none");
    }

    /** @param token the lock's token; the node refuses every change unless that token holds its lock */
    public Node(Machine machine, String token) {
        this.machine = machine;
        this.shell = new NodeShell(machine, token);
    }

    /** The same node under the same lock, as another provider's layer knows its machine. */
    public Node on(Machine same) {
        return new Node(same, shell.token());
    }

    public Machine machine() {
        return machine;
    }

    public NodeId id() {
        return machine.id();
    }

    /** @param verify whether to read every file of the current releases */
    public Facts observe(boolean verify) {
        return Facts.parse(id(), shell.ask("reading its state", shell.script("observe", depth(verify)), TIME_TO_READ));
    }

    /** Takes the lock if it is free or held by {@code stale}. The facts say who holds it then. */
    public Facts lock(String holder, String stale, boolean verify) {
        Script script = shell.script("lock", holder, stale, depth(verify), machine.claim());
        return Facts.parse(id(), shell.ask("locking", script, TIME_TO_READ));
    }

    public void renewLock(Duration patience) {
        shell.ask("renewing the lock", shell.script("renew"), patience);
    }

    public void unlock() {
        shell.ask("unlocking", shell.script("unlock"), Duration.ofSeconds(15));
    }

    public void write(NodeRecord record) {
        String text = Json.line(record);
        shell.ask(
                "writing record.json",
                shell.script("store", "record.json", Sha256.of(text), text),
                Call.USUAL_PATIENCE);
    }

    public void storeOutline(String digest, byte[] outline) {
        String name = Layout.outline(digest);
        Script script = shell.script("store", name, Sha256.of(outline));
        shell.run("writing " + name, new Call(script, out -> out.write(outline), Call.USUAL_PATIENCE));
    }

    public Optional<byte[]> outline(String digest) {
        ByteArrayOutputStream outline = new ByteArrayOutputStream();
        return read(Layout.outline(digest), outline) ? Optional.of(outline.toByteArray()) : Optional.empty();
    }

    /** Copies a file below the node's root; false if there is none. */
    public boolean read(String path, OutputStream sink) {
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = shell.stream(Call.of(shell.script("read", path)), sink, errors);
        if (status != NodeShell.ABSENT) {
            shell.check("reading " + path, new Call.Reply(status, "", errors.toString(UTF_8)));
        }
        return status == 0;
    }

    /** Makes the service user and installs the missing packages. Without a service user it does nothing. */
    public void prepare(List<SystemPackage> packages) {
        if (machine.layout().user() != null) {
            new NodeSetup(packages, NodeSetup.USUAL_LOCK_PATIENCE).apply(shell, id());
        }
    }

    /** The files that the node has, and which of the wanted releases are ready there. */
    public Stock stock(List<Release> wanted) {
        List<String> names = wanted.stream().map(Release::name).toList();
        return Stock.parse(shell.ask("listing its releases", shell.script("inventory", names), TIME_TO_READ));
    }

    /** Builds, verifies and installs a release beside the running one, sending only what the stock lacks. */
    public void stage(Release release, Stock stock, Shipment.Progress progress) {
        Shipment.deliver(shell, release, stock, progress);
    }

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

    /** Removes the releases and outlines that the record no longer names. */
    public void prune(NodeRecord record) {
        Set<String> keep = new TreeSet<>();
        record.service().deployments().forEach(deployment -> keep.add(Layout.outline(deployment.digest())));
        record.placements().stream()
                .flatMap(placement -> placement.units().stream())
                .forEach(unit -> keep.add(Layout.releaseFolder(unit.component(), unit.release())));
        shell.ask("removing old releases", shell.script("prune", List.copyOf(keep)), Call.USUAL_PATIENCE);
    }

    /** Runs an action of snapshot.sh. Copying prints nothing, and may take long. */
    public String snapshot(String action, String name, String label) {
        Script script = shell.script("snapshot", action, name, label);
        return shell.run("snapshot " + action, new Call(script, Call.Payload.NONE, Duration.ofHours(6)));
    }

    /** Ends every process, and removes the releases, logs and data. */
    public void wipe() {
        shell.run("removing its files", new Call(shell.script("wipe"), Call.Payload.NONE, TIME_TO_READ));
    }

    public List<String> log(String component, int lines) {
        Script script = shell.script("logs", component, String.valueOf(lines), "once");
        return shell.run("reading its log", Call.of(script)).lines().toList();
    }

    /** Streams a log until the thread is interrupted or the connection ends. */
    public void followLog(String component, int lines, OutputStream sink) {
        Call.Payload heldOpen = out -> {
            out.flush();
            Parallel.pause(FOREVER);
        };
        Script script = shell.script("logs", component, String.valueOf(lines), "follow");
        shell.stream(new Call(script, heldOpen, FOREVER), sink, OutputStream.nullOutputStream());
    }

    /** Runs a user's command as the component would run, and returns its exit status. */
    public int exec(String component, String release, String command, OutputStream output, OutputStream errors) {
        Script script = shell.script("exec", component, release, command);
        return shell.stream(new Call(script, Call.Payload.NONE, FOREVER), output, errors);
    }

    /** Connects to a port of the node, whether it listens on the node's address or only on loopback. */
    public Transport.Connection connect(int port) throws IOException {
        try {
            return machine.transport().connect(machine.address(), port);
        } catch (IOException e) {
            if (machine.address().equals("127.0.0.1")) {
                throw e;
            }
            return machine.transport().connect("127.0.0.1", port);
        }
    }

    public boolean accepts(int port) {
        try {
            connect(port).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Lines of output, set off below a message. */
    public static String quoted(List<String> lines) {
        return lines.stream().map(line -> "\n    | " + line).collect(joining());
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

    private static String depth(boolean verify) {
        return verify ? "verify" : "quick";
    }
}
