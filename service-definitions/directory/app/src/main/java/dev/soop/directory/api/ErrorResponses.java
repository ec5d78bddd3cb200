package dev.soop.directory.api;

import com.mongodb.MongoException;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.CollectionSchema;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.ExceptionHandler;
import io.javalin.http.HttpResponseException;
import io.javalin.http.MethodNotAllowedResponse;
import java.io.IOException;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives every failure the one shape {@code {"errors": {FIELD: [MESSAGE]}}}. Internals go to the log alone. */
final class ErrorResponses {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

    private ErrorResponses() {}

    static void register(RoutesConfig routes) {
        ExceptionHandler<Exception> refuse = (e, http) -> new ApiRequest(http).refuse(describe(e, http));
        routes.exception(Exception.class, refuse);
        // Javalin has a handler of its own for these.
        routes.exception(HttpResponseException.class, refuse);
    }

    private static RequestError describe(Exception failure, Context http) {
        if (failure instanceof RequestError error) {
            return error;
        } else if (failure instanceof MethodNotAllowedResponse wrongMethod) {
            String allowed = String.join(", ", wrongMethod.getDetails().values());
            http.header("Allow", allowed);
            return new RequestError(405, "method", "must be one of " + allowed);
        } else if (failure instanceof HttpResponseException noRoute) {
            return new RequestError(noRoute.getStatus(), "path", "is not served here; see /");
        } else if (failure instanceof IOException) {
            return new RequestError(400, "body", "was cut short");
        } else if (failure instanceof CollectionSchema.IndexBlocked) {
            LOG.error("{}", failure.getMessage());
            return new RequestError(503, "database", "lacks an index, so nothing was written; see the log");
        } else if (failure instanceof MongoException) {
            // A write concern error ends here too: the primary has the write, but it may yet be rolled back.
            LOG.warn("{} {} failed: {}", http.method(), http.path(), failure.getMessage());
            String message = Set.of("GET", "HEAD").contains(http.req().getMethod())
                    ? "did not answer; try again shortly"
                    : "did not confirm the write, which may or may not last; read before you send it again";
            return new RequestError(503, "database", message);
        }
        LOG.error("{} {} failed", http.method(), http.path(), failure);
        return new RequestError(500, "server", "failed; see its log");
    }
}
