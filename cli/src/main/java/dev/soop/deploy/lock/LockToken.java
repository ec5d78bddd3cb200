package dev.soop.deploy.lock;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Secret;
import dev.soop.base.Sha256;
import dev.soop.node.Facts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/**
 * Names a run in a lock. It is short enough for a symbolic link that takes no disk block, and holds all that is needed
 * to judge whether its holder is gone.
 *
 * @param machine the same only for runs that can see each other's processes
 * @param started when the process began, which tells it from a later one with its pid
 */
@API(status = API.Status.INTERNAL)
public record LockToken(String machine, long pid, long started, long leaseSeconds, String nonce) {
    private static final Pattern TEXT = Pattern.compile("(\\w+)\\.(\\d{1,18})\\.(\\d{1,18})\\.(\\d{1,9})\\.(\\w+)");
    private static final Duration DEFAULT_LEASE = Duration.ofSeconds(60);

    /** The runs of this process that are not over. They share a pid, so that cannot tell them apart. */
    private static final Set<String> IN_USE = ConcurrentHashMap.newKeySet();

    public static LockToken fresh(Caller caller) {
        String seconds = caller.variable("SOOP_LEASE_SECONDS").orElse(String.valueOf(DEFAULT_LEASE.toSeconds()));
        if (!seconds.matches("[1-9]\\d{0,4}")) {
            throw Failure.badInput("SOOP_LEASE_SECONDS must be a whole number of seconds from 1 to 99999.");
        }
        ProcessHandle self = ProcessHandle.current();
        return new LockToken(
                thisMachine(),
                self.pid(),
                started(self),
                Long.parseLong(seconds),
                Secret.generate().reveal().substring(0, 8));
    }

    /** Whether a lock may be taken over: its holder ran here and is dead, or has let its lease end. */
    public boolean outlives(Facts.Lease lease) {
        // Negative where the node's clock was set back. A live holder mends that with its next renewal.
        Duration age = lease.age().abs();
        Matcher other = TEXT.matcher(lease.token());
        if (!other.matches()) {
            return age.compareTo(DEFAULT_LEASE) > 0;
        }
        boolean dead = other.group(1).equals(machine)
                && ProcessHandle.of(Long.parseLong(other.group(2)))
                        .filter(process -> started(process) == Long.parseLong(other.group(3)))
                        .isEmpty();
        // This process may have had earlier runs, which could not reach a node to unlock it.
        boolean ended = other.group(1).equals(machine)
                && Long.parseLong(other.group(2)) == pid
                && !IN_USE.contains(lease.token());
        return dead || ended || age.toSeconds() > Long.parseLong(other.group(4));
    }

    /** From now until {@link #retire}, other runs in this process take this one for alive. */
    void use() {
        IN_USE.add(text());
    }

    void retire() {
        IN_USE.remove(text());
    }

    String text() {
        return machine + "." + pid + "." + started + "." + leaseSeconds + "." + nonce;
    }

    /** Linux counts from the boot, which no change of the clock moves; a process that ended unreaped gives 0. */
    private static long started(ProcessHandle process) {
        Optional<String> stat = read("/proc/" + process.pid() + "/stat");
        if (stat.isEmpty()) {
            return process.info().startInstant().map(Instant::getEpochSecond).orElse(0L);
        }
        String[] fields = stat.get().substring(stat.get().lastIndexOf(')') + 2).split(" ");
        return fields[0].equals("Z") ? 0 : Long.parseLong(fields[19]);
    }

    private static String thisMachine() {
        String processes;
        try {
            processes = Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString();
        } catch (IOException e) {
            processes = "";
        }
        String boot = read("/proc/sys/kernel/random/boot_id")
                .orElseGet(() -> ProcessHandle.of(1).map(LockToken::started).toString());
        return Sha256.of(hostName() + boot + processes).substring(0, 12);
    }

    static String hostName() {
        return read("/proc/sys/kernel/hostname").orElseGet(() -> {
            try {
                return new String(
                                new ProcessBuilder("uname", "-n")
                                        .start()
                                        .getInputStream()
                                        .readAllBytes(),
                                UTF_8)
                        .strip();
            } catch (IOException e) {
                return "unknown";
            }
        });
    }

    private static Optional<String> read(String file) {
        try {
            return Optional.of(new String(Files.readAllBytes(Path.of(file)), UTF_8).strip());
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
