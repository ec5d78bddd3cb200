package dev.soop.definition.environment;

import dev.soop.definition.Names;
import dev.soop.definition.RepositorySettings;
import dev.soop.definition.Workspace;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads an environment's {@code repository}. No message repeats a value, which might be a misplaced password. */
final class RepositoryReader {
    static final List<String> KEYS = List.of("url", "variables", "cacert", "timeout");

    private static final String VARIABLES = "SOOP_REPOSITORY";
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final String NO_CREDENTIALS = "credentials never stand in this file. Set the variables "
            + "SOOP_REPOSITORY_USER and SOOP_REPOSITORY_PASSWORD, or SOOP_REPOSITORY_TOKEN.";

    private RepositoryReader() {}

    static Optional<RepositorySettings> read(Value value, Workspace workspace) {
        if (value.isMap()) {
            return server(value, workspace);
        }
        return value.text().flatMap(typed -> {
            if (typed.contains("://") || typed.matches("(?is)\\s*https?:.*")) {
                return server(value.shortFor("url"), workspace);
            }
            return path(value, workspace).map(RepositorySettings.Folder::new);
        });
    }

    private static Optional<RepositorySettings> server(Value value, Workspace workspace) {
        String[] secrets = {"user", "username", "password", "token"};
        Stream.of(secrets).map(value::get).filter(Value::given).forEach(secret -> secret.rejectKey(NO_CREDENTIALS));
        Value map = value.without(secrets).withKeys(KEYS);
        String variables = map.get("variables").text().orElse(VARIABLES);
        if (!variables.matches(Names.VARIABLE)) {
            map.get("variables").reject("variables must be the start of a name, as NEXUS is of NEXUS_TOKEN.");
        }
        Path cacert = path(map.get("cacert"), workspace).orElse(null);
        Duration timeout = Scalars.duration(map.get("timeout")).orElse(TIMEOUT);
        return url(map.require("url")).map(url -> new RepositorySettings.Server(url, variables, cacert, timeout));
    }

    private static Optional<URI> url(Value value) {
        return value.text().map(String::strip).flatMap(typed -> {
            if (typed.matches("(?s)[^/]*//[^/]*@.*")) {
                value.reject(NO_CREDENTIALS);
                return Optional.empty();
            }
            Optional<URI> url = parse(typed);
            if (url.isEmpty()) {
                value.reject("repository must be a folder, or a URL such as https://HOST/PATH, without ? or #.");
            }
            return url;
        });
    }

    private static Optional<URI> parse(String typed) {
        try {
            URI url = new URI(typed);
            String scheme = String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT);
            if (!scheme.matches("https?")
                    || url.getHost() == null
                    || url.getPort() > 65535
                    || typed.matches(".*[?#].*")) {
                return Optional.empty();
            }
            String rest = url.toASCIIString().substring(scheme.length()).replaceFirst("/*$", "/");
            return Optional.of(new URI(scheme + rest).normalize());
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    private static Optional<Path> path(Value value, Workspace workspace) {
        return value.text().flatMap(typed -> {
            if (typed.isBlank()) {
                value.reject(value.name() + " is empty. Give it a path, or leave it out.");
                return Optional.empty();
            }
            return workspace.path(typed, value);
        });
    }
}
