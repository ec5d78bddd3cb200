package dev.soop.directory.entry;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apiguardian.api.API;

/** A request that is turned down, with the HTTP status and what is wrong with each field. */
@API(status = API.Status.INTERNAL)
public final class RequestError extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final transient Map<String, List<String>> errors;

    public RequestError(int status, Map<String, List<String>> errors) {
        super(describe(errors), null, false, false);
        this.status = status;
        this.errors = errors;
    }

    public RequestError(int status, String field, String message) {
        this(status, Map.of(field, List.of(message)));
    }

    public static RequestError invalid(String field, String message) {
        return new RequestError(422, field, message);
    }

    public static RequestError unknownId() {
        return new RequestError(404, "id", "is not the id of any startup");
    }

    public int status() {
        return status;
    }

    public Map<String, List<String>> errors() {
        return errors;
    }

    public String firstField() {
        return errors.keySet().iterator().next();
    }

    /** What is wrong with the {@link #firstField}. */
    public List<String> firstMessages() {
        return errors.values().iterator().next();
    }

    /** Every error in one line, each after its field's name. */
    public String summary() {
        return describe(errors);
    }

    private static String describe(Map<String, List<String>> errors) {
        StringJoiner all = new StringJoiner("; ");
        errors.forEach((field, messages) -> messages.forEach(message -> all.add(field + " " + message)));
        return all.toString();
    }
}
