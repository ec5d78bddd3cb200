package dev.soop.artifact;

import dev.soop.base.Caller;
import dev.soop.base.HttpProxy;
import dev.soop.base.Parallel;
import dev.soop.base.Trust;
import dev.soop.definition.RepositorySettings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Sends one request once. It gives up on silence, not on length, so that a large artifact may take its time. */
final class HttpSender {
    private static final int MOST_IN_MEMORY = 8 << 20;
    private static final int START = 512;

    /** @param target where a successful answer's body goes, if not to memory */
    record Request(
            String method,
            URI url,
            Map<String, String> headers,
            HttpRequest.BodyPublisher body,
            @Nullable Path target) {
        Request at(URI other) {
            return new Request(method, other, headers, body, target);
        }
    }

    private final RepositorySettings.Server server;
    private final Caller caller;
    private final RepositoryLogin login;
    private final Map<Optional<HttpProxy>, HttpClient> clients = new ConcurrentHashMap<>();

    HttpSender(RepositorySettings.Server server, Caller caller, RepositoryLogin login) {
        this.server = server;
        this.caller = caller;
        this.login = login;
        // Java would otherwise drop the proxy's password from a CONNECT.
        System.getProperties().putIfAbsent("jdk.http.auth.tunneling.disabledSchemes", "");
    }

    ServerResponse send(Request request) throws IOException {
        Optional<HttpProxy> route = RepositoryRoute.to(request.url(), caller);
        AtomicLong heard = new AtomicLong();
        HttpRequest.Builder builder = HttpRequest.newBuilder(request.url())
                .method(request.method(), watched(request.body(), heard))
                .header("User-Agent", "soop")
                .header("Cache-Control", "no-cache");
        request.headers().forEach(builder::header);
        login.headerFor(request.url()).ifPresent(secret -> builder.header("Authorization", secret.reveal()));
        route.flatMap(HttpProxy::authorization)
                .ifPresent(secret -> builder.header("Proxy-Authorization", secret.reveal()));
        HttpClient client = clients.computeIfAbsent(route, this::client);
        ByteArrayOutputStream kept = new ByteArrayOutputStream();
        Path target = request.target();
        int most = target == null ? MOST_IN_MEMORY : START;
        try (OutputStream file = target == null ? OutputStream.nullOutputStream() : Files.newOutputStream(target)) {
            heard.set(System.nanoTime());
            HttpResponse<Void> response = finish(
                    client.sendAsync(
                            builder.build(),
                            HttpResponse.BodyHandlers.ofByteArrayConsumer(chunk -> chunk.ifPresent(bytes -> {
                                heard.set(System.nanoTime());
                                kept.write(bytes, 0, Math.min(bytes.length, most - kept.size()));
                                write(file, bytes);
                            }))),
                    heard);
            return new ServerResponse(
                    request.method(),
                    request.url(),
                    response.statusCode(),
                    response.headers(),
                    kept.toByteArray(),
                    login);
        }
    }

    private static void write(OutputStream file, byte[] bytes) {
        try {
            file.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private HttpResponse<Void> finish(Future<HttpResponse<Void>> pending, AtomicLong heard) throws IOException {
        try {
            while (System.nanoTime() - heard.get() < server.timeout().toNanos()) {
                try {
                    return pending.get(100, TimeUnit.MILLISECONDS);
                } catch (TimeoutException stillGoing) {
                    // Look again at how long it has been silent.
                }
            }
            throw new HttpTimeoutException(
                    "it was silent for " + server.timeout().toMillis() / 1000.0 + "s");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        } finally {
            pending.cancel(true);
        }
    }

    private HttpClient client(Optional<HttpProxy> route) {
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(route.map(found -> ProxySelector.of(found.address())).orElse(HttpClient.Builder.NO_PROXY));
        Optional.ofNullable(server.cacert())
                .or(() ->
                        caller.variable("SOOP_REPOSITORY_CACERT").map(typed -> caller.path(caller.directory(), typed)))
                // A repository may redirect to public storage.
                .map(pem -> Trust.PRIVATE_AND_PUBLIC.with(pem, "the repository's cacert"))
                .ifPresent(builder::sslContext);
        return builder.build();
    }

    private static HttpRequest.BodyPublisher watched(HttpRequest.BodyPublisher body, AtomicLong heard) {
        return body.contentLength() <= 0
                ? body
                : HttpRequest.BodyPublishers.fromPublisher(
                        socket -> body.subscribe(new UploadActivity(socket, heard)), body.contentLength());
    }

    /** Notes each piece of an upload that the connection takes. */
    private record UploadActivity(Flow.Subscriber<? super ByteBuffer> socket, AtomicLong heard)
            implements Flow.Subscriber<ByteBuffer> {
        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            socket.onSubscribe(subscription);
        }

        @Override
        public void onNext(ByteBuffer piece) {
            heard.set(System.nanoTime());
            socket.onNext(piece);
        }

        @Override
        public void onError(Throwable error) {
            socket.onError(error);
        }

        @Override
        public void onComplete() {
            socket.onComplete();
        }
    }
}
