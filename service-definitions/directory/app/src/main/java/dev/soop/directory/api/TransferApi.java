package dev.soop.directory.api;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.transfer.Encodings;
import dev.soop.directory.transfer.ExportFormat;
import dev.soop.directory.transfer.Exporter;
import dev.soop.directory.transfer.ImportMode;
import dev.soop.directory.transfer.ImportResult;
import dev.soop.directory.transfer.Importer;
import io.javalin.http.Context;
import java.io.IOException;
import java.nio.charset.Charset;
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
        ImportMode mode = request.parameter("mode").map(ImportMode::parse).orElse(ImportMode.INSERT);
        Charset charset = request.parameter("charset").map(Encodings::named).orElse(null);
        ImportResult result = new Importer(into).run(request.http().req().getInputStream(), mode, charset);
        RequestError failure = result.failure();
        if (failure == null) {
            request.answer(200, result.fields());
        } else {
            request.answer(
                    failure.status(), new TreeMap<>(Map.of("errors", failure.errors(), "result", result.fields())));
            request.answerThenDiscardBody(ApiRequest.MAX_DISCARDED);
        }
    }

    void exportFile(ApiRequest request, StartupCollection from) {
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
            new Exporter(from.collection()).write(format, () -> {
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
