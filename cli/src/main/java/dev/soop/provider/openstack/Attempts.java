package dev.soop.provider.openstack;

import dev.soop.base.Failure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Bounds the tries to make one thing. Between two of them the caller looks whether it exists after all. */
final class Attempts {
    private static final int LIMIT = 5;

    private final PollBackoff backoff = new PollBackoff(Duration.ZERO);
    private final Api api;
    private final String doing;
    private int made;
    private @Nullable ApiResponse last;

    Attempts(Api api, String doing) {
        this.api = api;
        this.doing = doing;
    }

    /** @param passing the statuses that another run's work can cause */
    ApiResponse post(String path, Object body, Integer... passing) {
        if (last != null && made >= LIMIT) {
            api.check(last, doing);
            throw Failure.failed("could not " + doing + ": something keeps deleting it. Wait for other runs to end.");
        }
        made++;
        ApiResponse reply = api.create(path, body);
        last = reply;
        if (!reply.uncertain()) {
            api.check(reply, doing, passing);
        }
        if (!reply.ok()) {
            backoff.pause();
        }
        return reply;
    }
}
