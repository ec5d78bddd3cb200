package dev.soop.command;

import java.time.Duration;
import org.apiguardian.api.API;
import picocli.CommandLine.Option;

/** The option of every command that takes the domain's lock. */
@API(status = API.Status.INTERNAL)
public final class WaitOption {
    @Option(names = "--wait", description = "If another run holds the lock, wait up to an hour for it.")
    private boolean wait;

    public Duration patience() {
        return patience(false);
    }

    /** @param implied whether another option asks for waiting too */
    public Duration patience(boolean implied) {
        return wait || implied ? Duration.ofHours(1) : Duration.ZERO;
    }
}
