package dev.soop.directory;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** A request that is turned down, with the HTTP status and what is wrong with each field. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final transient Map<String, List<String>> errors;

    Refusal(int status, Map<String, List<String>> errors) {
        super(describe(errors), null, false, false);
        this.status = status;
        this.errors = errors;
    }

    Refusal(int status, String field, String message) {
        this(status, Map.of(field, List.of(message)));
    }

    static Refusal invalid(String field, String message) {
        return new Refusal(422, field, message);
    }

    static Refusal unknownId() {
        return new Refusal(404, "id", "is not the id of any startup");
    }

    int status() {
        return status;
    }

    Map<String, List<String>> errors() {
        return errors;
    }

    String firstField() {
        return errors.keySet().iterator().next();
    }

    /** What is wrong with the {@link #firstField}. */
    List<String> firstMessages() {
        return errors.values().iterator().next();
    }

    /** Every error in one line, each after its field's name. */
    String summary() {
        return describe(errors);
    }

    private static String describe(Map<String, List<String>> errors) {
        StringJoiner all = new StringJoiner("; ");
        errors.forEach((field, messages) -> messages.forEach(message -> all.add(field + " " + message)));
        return all.toString();
    }
}
