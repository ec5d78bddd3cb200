package dev.soop.e2e;

import java.util.List;
import java.util.Random;

/**
 * One upgrade of FaultIT, and what goes wrong in it.
 *
 * @param victim the node that the fault hits, such as web-1
 * @param doomed whether the release fails its last smoke test, so that the fault may hit its rollback
 * @param members how many nodes the group is to have afterwards
 */
record FaultRun(int number, Fault fault, String victim, Moment moment, boolean doomed, int members) {
    enum Fault {
        KILL_SOOP,
        CUT_CONNECTION,
        KILL_NODE,
        FILL_DISK,
        KILL_HOOK,
        SOOP_CLOCK,
        NODE_CLOCK
    }

    /** @param lines how many an undisturbed upgrade prints */
    static FaultRun random(int number, Random random, long lines, int members) {
        Fault fault = Fault.values()[(number - 1) % Fault.values().length];
        List<String> victims = fault == Fault.KILL_HOOK ? List.of("web-1", "web-2") : List.of("db-1", "web-1", "web-2");
        boolean doomed = random.nextInt(3) == 0;
        return new FaultRun(
                number,
                fault,
                victims.get(random.nextInt(victims.size())),
                Moment.random(random, doomed ? lines * 4 / 3 : lines, 120),
                doomed,
                // Every third run, which meets each kind of fault in turn.
                number % 3 == 0 ? 5 - members : members);
    }

    String version() {
        return "1." + number + ".0";
    }

    String hook() {
        return List.of("drain", "install", "migrate").get(round() % 3);
    }

    /** In one round soop's clock is ahead and a node's behind, and in the next the reverse. */
    int hoursOff() {
        return (round() % 2 == 0) == (fault == Fault.SOOP_CLOCK) ? 5 : -5;
    }

    private int round() {
        return (number - 1) / Fault.values().length;
    }

    @Override
    public String toString() {
        String what =
                switch (fault) {
                    case KILL_SOOP -> moment.toString();
                    case KILL_HOOK -> hook() + " on " + victim;
                    case SOOP_CLOCK -> "%+d h".formatted(hoursOff());
                    case NODE_CLOCK -> "%+d h on %s".formatted(hoursOff(), victim);
                    default -> "on " + victim + ", " + moment;
                };
        return "run %d (%d members%s): %s %s".formatted(number, members, doomed ? ", doomed" : "", fault, what);
    }
}
