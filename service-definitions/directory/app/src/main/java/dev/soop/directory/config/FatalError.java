package dev.soop.directory.config;

import org.apiguardian.api.API;

/** A reason not to run that waiting will not cure. Its message is for the operator, and holds no secret. */
@API(status = API.Status.INTERNAL)
public class FatalError extends RuntimeException {
    private static final long serialVersionUID = 1;

    public FatalError(String message) {
        super(message);
    }
}
