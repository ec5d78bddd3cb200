package dev.soop.directory;

/** A reason not to run that waiting will not cure. Its message is for the operator, and holds no secret. */
class CannotStart extends RuntimeException {
    private static final long serialVersionUID = 1;

    CannotStart(String message) {
        super(message);
    }
}
