package dev.soop.directory;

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

    void importFile(Exchange exchange, Startups into) throws IOException {
        ImportMode mode = exchange.parameter("mode").map(ImportMode::parse).orElse(ImportMode.INSERT);
        Charset charset = exchange.parameter("charset").map(Encoding::named).orElse(null);
        ImportResult result = new Import(into).run(exchange.http().req().getInputStream(), mode, charset);
        Refusal failure = result.failure();
        if (failure == null) {
            exchange.answer(200, result.fields());
        } else {
            exchange.answer(
                    failure.status(), new TreeMap<>(Map.of("errors", failure.errors(), "result", result.fields())));
            exchange.answerThenDiscardBody(Exchange.MAX_DISCARDED);
        }
    }

    void exportFile(Exchange exchange, Startups from) {
        ExportFormat format =
                exchange.parameter("format").map(ExportFormat::parse).orElse(ExportFormat.JSON);
        Context http = exchange.http();
        if (http.req().getMethod().equals("HEAD")) {
            describe(http, format);
            return;
        }
        if (!exports.tryAcquire()) {
            throw new Refusal(503, "export", "is already running " + MAX_EXPORTS + " times; try again shortly");
        }
        try {
            new Export(from.collection()).write(format, () -> {
                describe(http, format);
                return http.outputStream();
            });
        } catch (IOException e) {
            breakOff(http, e);
        } catch (RuntimeException e) {
            if (!http.res().isCommitted()) {
                throw e;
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
