package dev.soop.artifact;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.RepositorySettings;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files of a repository over HTTP, by their paths in it: with retries, and with redirects for reading. */
final class RemoteFiles {
    private static final int TRIES = 3;
    private static final int MOST_REDIRECTS = 5;
    private static final Set<Integer> PASSING = Set.of(408, 429, 500, 502, 503, 504);

    private final URI root;
    private final RepositoryLogin login;
    private final HttpSender sender;
    private volatile boolean managed;

    RemoteFiles(RepositorySettings.Server server, Caller caller) {
        this.root = server.url();
        this.login = new RepositoryLogin(server, caller);
        this.sender = new HttpSender(server, caller, login);
    }

    URI url(String path) {
        return root.resolve(path);
    }

    /** Whether an answer came from Nexus or Artifactory, which index each upload and so must get no hidden ones. */
    boolean managed() {
        return managed;
    }

    boolean has(String path) {
        ServerResponse response = send("HEAD", path, Map.of(), null);
        if (response.ok() && !response.header("Content-Type").orElse("").contains("html")) {
            return true;
        }
        // Anything unusual is asked again with GET, whose answer has a body that explains it.
        return response.status() != 404 && get(path).isPresent();
    }

    Optional<ServerResponse> get(String path) {
        return found(send("GET", path, Map.of(), null));
    }

    boolean download(String path, Path target) {
        return found(send("GET", path, Map.of(), target)).isPresent();
    }

    private static Optional<ServerResponse> found(ServerResponse response) {
        if (response.status() == 404) {
            return Optional.empty();
        } else if (!response.ok() || response.webPage()) {
            throw response.failure();
        }
        return Optional.of(response);
    }

    ServerResponse put(String path, String text, Map<String, String> headers) {
        return send(new HttpSender.Request("PUT", url(path), headers, BodyPublishers.ofString(text), null));
    }

    ServerResponse put(String path, Path file, Checksums sums, Map<String, String> condition) {
        Map<String, String> headers = new HashMap<>(condition);
        // Artifactory checks an upload against these.
        sums.byExtension().forEach((extension, sum) -> headers.put("X-Checksum-" + extension, sum));
        try {
            return send(new HttpSender.Request("PUT", url(path), headers, BodyPublishers.ofFile(file), null));
        } catch (FileNotFoundException e) {
            throw Failure.failed("Cannot upload " + path, e);
        }
    }

    ServerResponse makeFolder(String path) {
        return send("MKCOL", path, Map.of(), null);
    }

    /** Never replaces. Behind a proxy that ends TLS a server does not know its own URL, but takes a path. */
    ServerResponse move(String from, String to) {
        ServerResponse response = send("MOVE", from, Map.of("Destination", url(to).toString(), "Overwrite", "F"), null);
        return response.status() == 400 || response.status() == 502
                ? send("MOVE", from, Map.of("Destination", url(to).getRawPath(), "Overwrite", "F"), null)
                : response;
    }

    /** Tidies up, without hiding the error that may have led here. */
    boolean discard(String path) {
        try {
            return sender.send(new HttpSender.Request("DELETE", url(path), Map.of(), BodyPublishers.noBody(), null))
                    .ok();
        } catch (IOException e) {
            return false;
        }
    }

    private ServerResponse send(String method, String path, Map<String, String> headers, @Nullable Path target) {
        return send(new HttpSender.Request(method, url(path), headers, BodyPublishers.noBody(), target));
    }

    private ServerResponse send(HttpSender.Request request) {
        for (int tries = 1; ; tries++) {
            long millis = 200L * tries * tries;
            try {
                ServerResponse response = follow(request);
                if (response.header("X-Artifactory-Id").isPresent()
                        || response.header("Server").orElse("").matches("(Nexus|Artifactory).*")) {
                    managed = true;
                }
                if (tries == TRIES || !PASSING.contains(response.status())) {
                    return response;
                }
                millis = response.header("Retry-After")
                        .filter(seconds -> seconds.matches("[0-9]{1,6}"))
                        .map(seconds -> 1000 * Math.min(10, Long.parseLong(seconds)))
                        .orElse(millis);
            } catch (IOException e) {
                if (tries == TRIES || causedBy(e, CertificateException.class)) {
                    throw Failure.failed(login.redact(request.method() + " " + request.url() + ": " + explain(e)));
                }
            }
            Parallel.pause(Duration.ofMillis(millis));
        }
    }

    private ServerResponse follow(HttpSender.Request request) throws IOException {
        ServerResponse response = sender.send(request);
        for (int hops = 0; hops < MOST_REDIRECTS && request.method().matches("GET|HEAD"); hops++) {
            Optional<URI> next = redirect(response);
            if (next.isEmpty()) {
                break;
            }
            response = sender.send(request.at(next.get()));
        }
        return response;
    }

    /** Never from https to http. */
    private static Optional<URI> redirect(ServerResponse response) {
        try {
            return response.header("Location")
                    .filter(any -> response.status() / 100 == 3)
                    .map(response.url()::resolve)
                    .filter(next -> next.getHost() != null
                            && ("https".equals(next.getScheme())
                                    || response.url().getScheme().equals(next.getScheme())));
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    private static String explain(IOException error) {
        if (causedBy(error, CertificateException.class)) {
            return "the server's certificate is not trusted (" + Failure.describe(error)
                    + "). For a private CA, name its PEM file with the repository's cacert, or with SOOP_REPOSITORY_CACERT.";
        }
        String reason = causedBy(error, UnresolvedAddressException.class)
                ? "the host is unknown"
                : error instanceof ConnectException ? "no connection" : Failure.describe(error);
        return reason + ", in " + TRIES + " tries. Check the URL, the server and the proxy variables.";
    }

    private static boolean causedBy(@Nullable Throwable error, Class<?> kind) {
        return error != null && (kind.isInstance(error) || causedBy(error.getCause(), kind));
    }
}
