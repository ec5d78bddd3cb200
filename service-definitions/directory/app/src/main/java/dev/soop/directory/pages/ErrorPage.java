package dev.soop.directory.pages;

import com.mongodb.MongoException;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.CollectionSchema;
import java.io.IOException;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A failure in words for a page. Internals go to the log alone. */
record ErrorPage(int status, String title, String text) {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorPage.class);
    private static final String AWAY = "The database is not available";

    static final ErrorPage NOT_FOUND =
            new ErrorPage(404, "There is nothing here", "The address may be mistyped, or its startup was deleted.");
    static final ErrorPage ONLY_FORMS =
            new ErrorPage(405, "There is nothing to see here", "This address only works through a page's buttons.");
    static final ErrorPage SIGNED_OUT = new ErrorPage(
            403,
            "You are not signed in",
            "Nothing was changed. To keep what you typed, sign in in a new tab and then reload this page.");

    static ErrorPage of(Exception failure, PageRequest request) {
        String route = request.http().method() + " " + request.http().path();
        if (failure instanceof RequestError error) {
            return of(error);
        }
        if (failure instanceof IOException) {
            return new ErrorPage(400, "The form did not arrive whole", "Go back and send it again.");
        }
        if (failure instanceof CollectionSchema.IndexBlocked) {
            LOG.error("{}", failure.getMessage());
            return new ErrorPage(503, AWAY, "The database lacks an index, so nothing was changed. See the log.");
        }
        if (failure instanceof MongoException) {
            LOG.warn("{} failed: {}", route, failure.getMessage());
            return new ErrorPage(
                    503,
                    AWAY,
                    request.isPost()
                            ? "The database did not confirm the change, which may or may not last. Look before you"
                                    + " send it again."
                            : "It did not answer. Try again shortly.");
        }
        LOG.error("{} failed", route, failure);
        return new ErrorPage(500, "Something went wrong", "The cause is in the server's log.");
    }

    private static ErrorPage of(RequestError error) {
        String text = "The " + error.summary() + ".";
        if (error.errors().containsKey("link")) {
            return new ErrorPage(
                    error.status(),
                    "This link does not work",
                    text + " Reply to the mail to reach the directory's curator.");
        }
        return switch (error.status()) {
            case 403 -> new ErrorPage(403, "Nothing was changed", text + " Allow cookies, and open the form again.");
            case 404 -> NOT_FOUND;
            case 413 -> new ErrorPage(413, "That is too much", text);
            case 503 -> new ErrorPage(503, AWAY, text);
            default ->
                new ErrorPage(
                        error.status(),
                        "That did not work",
                        error.errors().containsKey("after") ? "The address names no page of this list." : text);
        };
    }

    void show(PageRequest request) {
        request.show(status, "problem", Map.of("problem", this));
    }
}
