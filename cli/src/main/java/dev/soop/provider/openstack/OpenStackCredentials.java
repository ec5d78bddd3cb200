package dev.soop.provider.openstack;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Json;
import dev.soop.base.Redactor;
import dev.soop.base.Secret;
import dev.soop.definition.OpenStackSettings;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where and as whom to log in: an entry of clouds.yaml, or else the OS_* variables, which have the same names. */
final class OpenStackCredentials {
    private static final List<String> SECRETS = List.of("password", "application_credential_secret");

    private final Caller caller;
    private final @Nullable String cloud;
    private final @Nullable String region;
    private final Map<String, String> entry;

    OpenStackCredentials(Caller caller, OpenStackSettings settings) {
        this.caller = caller;
        this.cloud = Optional.ofNullable(settings.cloud())
                .or(() -> caller.variable("OS_CLOUD"))
                .orElse(null);
        this.region = settings.region();
        this.entry = cloud == null ? Map.of() : new CloudsFile(caller).entry(cloud);
    }

    /** Variables left from another cloud must not redirect a named one, so they give it nothing but secrets. */
    private Optional<String> get(String... synonyms) {
        Function<String, Optional<String>> lookUp = key -> Optional.ofNullable(entry.get(key))
                .filter(value -> !value.isEmpty())
                .or(() -> cloud == null || SECRETS.contains(key) ? caller.variable(variable(key)) : Optional.empty());
        return Stream.of(synonyms).map(lookUp).flatMap(Optional::stream).findFirst();
    }

    private static String variable(String key) {
        return "OS_" + key.toUpperCase(Locale.ROOT);
    }

    private Failure lacks(String key) {
        return Failure.badInput(
                cloud == null
                        ? "OpenStack needs " + variable(key)
                                + ". Set it, or name an entry of clouds.yaml with the environment's key cloud or with OS_CLOUD."
                        : source() + " has no " + key + ". Add it"
                                + (SECRETS.contains(key) ? ", or set " + variable(key) : "") + ".");
    }

    private String require(String key) {
        return get(key).orElseThrow(() -> lacks(key));
    }

    String source() {
        return cloud == null ? "the OS_* variables" : "the cloud \"" + cloud + "\" of clouds.yaml";
    }

    String keystone() {
        String url = address("auth_url").orElseThrow(() -> lacks("auth_url"));
        if (url.endsWith("/v2.0")) {
            throw Failure.badInput("auth_url in " + source() + " is Keystone v2. soop needs v3: end it in /v3.");
        }
        return url.endsWith("/v3") ? url : url + "/v3";
    }

    Optional<String> address(String key) {
        return get(key).map(url -> {
            if (!isAddress(url)) {
                throw Failure.badInput(key + " in " + source()
                        + " must be an address such as https://HOST:PORT/PATH, with no login in it.");
            }
            return url.replaceAll("/+$", "");
        });
    }

    private static boolean isAddress(String url) {
        try {
            URI uri = new URI(url);
            return url.matches("https?://[^@?#]+") && uri.getHost() != null && uri.getPort() <= 65535;
        } catch (URISyntaxException e) {
            return false;
        }
    }

    Optional<String> region() {
        return Optional.ofNullable(region).or(() -> get("region_name"));
    }

    String endpointInterface() {
        return get("interface", "endpoint_type").orElse("public").replaceAll("URL$", "");
    }

    Optional<Path> authority() {
        return get("cacert").map(typed -> caller.path(caller.directory(), typed));
    }

    /** The body of Keystone's POST /auth/tokens. */
    Secret login() {
        boolean application =
                get("application_credential_id", "application_credential_name").isPresent();
        String type = get("auth_type").orElse(application ? "v3applicationcredential" : "password");
        Map<String, Object> auth =
                switch (type) {
                    case "password", "v3password" ->
                        Map.of(
                                "identity",
                                        identity(
                                                "password",
                                                Map.of("user", with(user(), "password", require("password")))),
                                "scope", Map.of("project", project()));
                    case "v3applicationcredential" ->
                        Map.of(
                                "identity",
                                identity(
                                        "application_credential",
                                        with(credential(), "secret", require("application_credential_secret"))));
                    default ->
                        throw Failure.badInput("soop cannot log in with the auth_type " + type + " of " + source()
                                + ". Use a password, or make an application credential.");
                };
        return new Secret(Json.line(Map.of("auth", auth)));
    }

    String redact(String text) {
        Redactor redactor = new Redactor();
        SECRETS.forEach(key -> get(key).map(Secret::new).ifPresent(redactor::add));
        return redactor.redact(text);
    }

    private static Map<String, Object> identity(String method, Map<String, Object> proof) {
        return Map.of("methods", List.of(method), method, proof);
    }

    private Map<String, Object> credential() {
        return byId("application_credential_id")
                .orElseGet(() -> Map.of(
                        "name",
                                get("application_credential_name")
                                        .orElseThrow(() -> lacks("application_credential_id")),
                        "user", user()));
    }

    private Map<String, Object> user() {
        return byId("user_id")
                .orElseGet(() -> Map.of("name", require("username"), "domain", domain("user", "project")));
    }

    private Map<String, Object> project() {
        return byId("project_id", "tenant_id")
                .orElseGet(() -> Map.of(
                        "name", get("project_name", "tenant_name").orElseThrow(() -> lacks("project_name")),
                        "domain", domain("project", "user")));
    }

    private Map<String, Object> domain(String own, String other) {
        return Stream.of(own + "_domain", "domain", other + "_domain")
                .flatMap(prefix -> byId(prefix + "_id")
                        .or(() -> get(prefix + "_name").map(name -> Map.<String, Object>of("name", name)))
                        .stream())
                .findFirst()
                .orElseGet(() ->
                        Map.of("id", get("default_domain", "default_domain_id").orElse("default")));
    }

    private Optional<Map<String, Object>> byId(String... keys) {
        return get(keys).map(id -> Map.of("id", id));
    }

    private static Map<String, Object> with(Map<String, Object> fields, String key, String value) {
        Map<String, Object> more = new TreeMap<>(fields);
        more.put(key, value);
        return more;
    }
}
