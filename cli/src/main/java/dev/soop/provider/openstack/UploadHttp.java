package dev.soop.provider.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Parallel;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Sends what {@link JcloudsHttp} cannot: PATCH, which jclouds lacks on Java 17, and a body of gigabytes that may stall. */
final class UploadHttp {
    /** Glance may be this long in moving an image to its backend, after the last byte. */
    private static final Duration STALLED = Duration.ofMinutes(20);

    private final HttpClient client;

    UploadHttp(Optional<Path> authority) {
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        authority.map(JcloudsHttp::trusting).ifPresent(builder::sslContext);
        client = builder.build();
    }

    ApiResponse send(String method, String url, Map<String, String> headers, RequestBody content) {
        AtomicLong sent = new AtomicLong();
        try (InputStream in = content.content().open()) {
            HttpRequest.BodyPublisher body = HttpRequest.BodyPublishers.ofInputStream(() -> counted(in, sent));
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                    .method(method, HttpRequest.BodyPublishers.fromPublisher(body, content.bytes()))
                    .header("Content-Type", content.type())
                    .header("Accept", "application/json");
            headers.forEach(request::header);
            Future<HttpResponse<String>> reply =
                    client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
            try {
                return follow(reply, sent, content.progress());
            } finally {
                reply.cancel(true);
            }
        } catch (IOException | ExecutionException e) {
            return JcloudsHttp.unanswered(url, e);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }

    private static ApiResponse follow(Future<HttpResponse<String>> reply, AtomicLong sent, LongConsumer progress)
            throws ExecutionException, InterruptedException {
        long seen = 0;
        for (long idle = 0; idle < STALLED.toSeconds(); ) {
            try {
                HttpResponse<String> response = reply.get(1, TimeUnit.SECONDS);
                return new ApiResponse(response.statusCode(), response.body(), "");
            } catch (TimeoutException e) {
                long now = sent.get();
                idle = now == seen ? idle + 1 : 0;
                seen = now;
                progress.accept(now);
            }
        }
        return new ApiResponse(0, "nothing moved for " + STALLED.toMinutes() + " minutes", "");
    }

    private static InputStream counted(InputStream in, AtomicLong sent) {
        return new FilterInputStream(in) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int read = super.read(bytes, offset, length);
                sent.addAndGet(Math.max(0, read));
                return read;
            }
        };
    }
}
