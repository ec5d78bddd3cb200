package dev.soop.provider.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Supplier;
import com.google.common.base.Throwables;
import com.google.inject.Module;
import com.google.inject.TypeLiteral;
import dev.soop.base.Failure;
import dev.soop.base.Trust;
import dev.soop.provider.cloud.Silence;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import javax.net.ssl.SSLContext;
import org.jclouds.Constants;
import org.jclouds.Context;
import org.jclouds.ContextBuilder;
import org.jclouds.http.HttpRequest;
import org.jclouds.http.HttpResponse;
import org.jclouds.http.HttpResponseException;
import org.jclouds.io.Payload;
import org.jclouds.io.Payloads;
import org.jclouds.providers.AnonymousProviderMetadata;
import org.jclouds.util.Throwables2;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP layer of jclouds, made to send each request once. Its typed OpenStack APIs cost a context each, repeat a
 * wrong password and a launch, and lack what soop depends on: descriptions, faults, microversions and Glance v2.
 */
final class JcloudsHttp implements AutoCloseable {
    private final Context context;

    JcloudsHttp(String endpoint, Optional<Path> authority) {
        Properties once = new Properties();
        once.setProperty(Constants.PROPERTY_MAX_RETRIES, "0");
        // A redirect would take the token elsewhere.
        once.setProperty(Constants.PROPERTY_MAX_REDIRECTS, "0");
        once.setProperty(Constants.PROPERTY_CONNECTION_TIMEOUT, "10000");
        once.setProperty(Constants.PROPERTY_SO_TIMEOUT, "90000");
        List<Module> modules = new ArrayList<>(List.of(new Silence()));
        authority
                .map(JcloudsHttp::trusting)
                .ifPresent(tls -> modules.add(binder ->
                        binder.bind(new TypeLiteral<Supplier<SSLContext>>() {}).toInstance(() -> tls)));
        context = ContextBuilder.newBuilder(AnonymousProviderMetadata.forApiOnEndpoint(Closeable.class, endpoint))
                .overrides(once)
                .modules(modules)
                .build();
    }

    /** No exception of jclouds leaves here: their messages quote the request. */
    ApiResponse send(String method, String url, Map<String, String> headers, @Nullable String json) {
        HttpRequest.Builder<?> request =
                HttpRequest.builder().method(method).endpoint(URI.create(url)).addHeader("Accept", "application/json");
        headers.forEach((name, value) -> request.addHeader(name, value));
        if (json != null) {
            Payload payload = Payloads.newByteArrayPayload(json.getBytes(UTF_8));
            payload.getContentMetadata().setContentType("application/json");
            request.payload(payload);
        }
        try {
            HttpResponse response = context.utils().http().invoke(request.build());
            return new ApiResponse(
                    response.getStatusCode(),
                    body(response),
                    Objects.toString(response.getFirstHeaderOrNull("X-Subject-Token"), ""));
        } catch (IOException | RuntimeException e) {
            // jclouds wraps some statuses in exceptions of their own.
            HttpResponseException refused = Throwables2.getFirstThrowableOfType(e, HttpResponseException.class);
            return refused == null || refused.getResponse() == null
                    ? unanswered(url, e)
                    : new ApiResponse(
                            refused.getResponse().getStatusCode(), Objects.toString(refused.getContent(), ""), "");
        }
    }

    private static String body(HttpResponse response) throws IOException {
        Payload payload = response.getPayload();
        if (payload == null) {
            return "";
        }
        try (InputStream in = payload.openStream()) {
            byte[] bytes = in.readAllBytes();
            Long promised = payload.getContentMetadata().getContentLength();
            if (promised != null && promised > bytes.length) {
                throw new IOException("the reply was cut short");
            }
            return new String(bytes, UTF_8);
        }
    }

    static ApiResponse unanswered(String url, Exception error) {
        Throwable root = Throwables.getRootCause(error);
        if (Throwables.getCausalChain(error).stream().anyMatch(CertificateException.class::isInstance)) {
            throw Failure.failed("the certificate of " + URI.create(url).getAuthority() + " is not trusted: "
                    + Failure.describe(root)
                    + ". For a private CA, name its PEM file with cacert in clouds.yaml or with OS_CACERT.");
        }
        return new ApiResponse(0, root instanceof UnknownHostException ? "unknown host" : Failure.describe(root), "");
    }

    static SSLContext trusting(Path authority) {
        return Trust.PRIVATE_ONLY.with(authority, "cacert");
    }

    @Override
    public void close() {
        context.close();
    }
}
