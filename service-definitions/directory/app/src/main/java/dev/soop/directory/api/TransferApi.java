package dev.soop.directory.api;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.transfer.ExportFormat;
import dev.soop.directory.transfer.Exporter;
import dev.soop.directory.transfer.ImportOptions;
import dev.soop.directory.transfer.ImportReport;
import dev.soop.directory.transfer.Importer;
import io.javalin.http.Context;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The requests that move a whole file in or out. */
final class TransferApi {
    private static final Logger LOG = LoggerFactory.getLogger(TransferApi.class);

    /** Anyone may export, and each export holds a batch of entries in the heap. */
    private static final int MAX_EXPORTS = 4;

    private final Semaphore exports = new Semaphore(MAX_EXPORTS);

    void importFile(ApiRequest request, StartupCollection into) throws IOException {
        List<String> warnings = new ArrayList<>();
        ImportOptions options =
                ImportOptions.of(name -> request.parameter(name).orElse(""), isDryRun(request, warnings));
        ImportReport report = new Importer(into).run(request.http().req().getInputStream(), options);
        RequestError failure = report.result().failure();
        if (failure == null) {
            request.answer(200, report.fields(warnings));
        } else {
            request.answer(
                    failure.status(),
                    new TreeMap<>(Map.of("errors", failure.errors(), "result", report.fields(warnings))));
            request.answerThenDiscardBody(ApiRequest.MAX_DISCARDED);
        }
    }

    /** Warns of unknown parameters. For dry_run, or dryRun without a value, a warning alone would come too late. */
    private static boolean isDryRun(ApiRequest request, List<String> warnings) {
        boolean dryRun = false;
        for (String name : request.http().queryParamMap().keySet()) {
            boolean meansDryRun = name.matches("(?i)dry[-_ ]?run");
            dryRun |= meansDryRun && request.flag(name, true);
            if (!name.isEmpty() && !ImportOptions.PARAMETERS.contains(name)) {
                warnings.add("The parameter \"" + UserText.shortened(name, 100) + "\" is unknown, and was "
                        + (meansDryRun
                                ? "taken for dryRun."
                                : "ignored. An import takes " + String.join(", ", ImportOptions.PARAMETERS) + "."));
            }
        }
        return dryRun;
    }

    void exportFile(ApiRequest request, StartupCollection from, Instant staleUntil) {
        ExportFormat format =
                request.parameter("format").map(ExportFormat::parse).orElse(ExportFormat.JSON);
        Context http = request.http();
        if (http.req().getMethod().equals("HEAD")) {
            describe(http, format);
            return;
        }
        if (!exports.tryAcquire()) {
            throw new RequestError(503, "export", "is already running " + MAX_EXPORTS + " times; try again shortly");
        }
        try {
            new Exporter(from.collection(), staleUntil).write(format, () -> {
                describe(http, format);
                return http.outputStream();
            });
        } catch (IOException | RuntimeException e) {
            if (e instanceof RuntimeException early && !http.res().isCommitted()) {
                throw early;
            }
            breakOff(http, e);
        } finally {
            exports.release();
        }
    }

    private static void describe(Context http, ExportFormat format) {
        http.contentType(format.contentType)
                .header("Content-Disposition", "attachment; filename=\"" + format.fileName() + "\"")
                .header("X-Content-Type-Options", "nosniff");
    }

    /** The status has gone out. A body without its last chunk is a failure to every client and proxy. */
    private static void breakOff(Context http, Exception cause) {
        LOG.warn("An export broke off: {}", cause.toString());
        ServletContextRequest.getServletContextRequest(http.req())
                .getConnectionMetaData()
                .getConnection()
                .getEndPoint()
                .close(cause);
    }
}
