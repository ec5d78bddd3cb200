package dev.soop.vm.virtualbox;

import java.time.Duration;

/**
 * How long VirtualBox is given.
 *
 * @param call for an ordinary command
 * @param copy for one that moves a disk or a machine's memory
 * @param locked for a machine's session to come free
 * @param pause between two tries
 */
record Timeouts(Duration call, Duration copy, Duration locked, Duration pause) {
    static final Timeouts USUAL =
            new Timeouts(Duration.ofMinutes(2), Duration.ofMinutes(30), Duration.ofSeconds(30), Duration.ofMillis(200));
}
