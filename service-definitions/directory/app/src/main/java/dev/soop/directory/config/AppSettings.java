package dev.soop.directory.config;

import dev.soop.directory.entry.ConfirmedTime;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.apiguardian.api.API;

/** What the environment says. It has no {@code toString} and no error quotes a value, since both would leak secrets. */
@API(status = API.Status.INTERNAL)
public final class AppSettings {
    private final Map<String, String> environment;

    public AppSettings(Map<String, String> environment) {
        this.environment = environment;
    }

    public String address() {
        return value("ADDRESS").orElse("127.0.0.1");
    }

    public int port() {
        return number("PORT", 8080, 65_535);
    }

    /** A second port, which serves the same over TLS. */
    public Optional<Integer> tlsPort() {
        return stripped("TLS_PORT").map(port -> number("TLS_PORT", 0, 65_535));
    }

    public SSLContext tls() {
        return PemFiles.serving("TLS_FILE", value("TLS_FILE").orElse(""));
    }

    int number(String variable, int byDefault, int largest) {
        String number = value(variable).orElse(String.valueOf(byDefault)).strip();
        if (!number.matches("[0-9]{1,9}") || Integer.parseInt(number) > largest) {
            throw new FatalError(variable + " must be a number from 0 to " + largest + ".");
        }
        return Integer.parseInt(number);
    }

    /** Stripped, as HTTP strips the header that brings it. */
    public Optional<String> adminToken() {
        return stripped("ADMIN_TOKEN");
    }

    public int staleAfterDays() {
        return number("STALE_AFTER_DAYS", 365, ConfirmedTime.MAX_DAYS);
    }

    public int checksPerRun() {
        return number("CHECKS_PER_RUN", 1000, 100_000);
    }

    public int checkAfterDays() {
        return number("CHECK_AFTER_DAYS", 7, ConfirmedTime.MAX_DAYS);
    }

    /** Where strangers reach the directory, without a final slash. */
    public Optional<String> publicUrl() {
        Optional<String> url = stripped("PUBLIC_URL").map(text -> text.replaceFirst("/+$", ""));
        if (url.isPresent() && !url.get().matches("https?://[\\w.:\\[\\]-]+")) {
            throw new FatalError(
                    "PUBLIC_URL (publicUrl) must be a scheme and a host in ASCII, such as https://directory.example.com.");
        }
        return url;
    }

    public Path schemaFile() {
        return Path.of(value("SCHEMA_FILE").orElse("schema.json"));
    }

    public Optional<Path> drainingFile() {
        return value("SOOP_STATE").map(folder -> Path.of(folder, "draining"));
    }

    Optional<String> stripped(String name) {
        return value(name).map(String::strip).filter(text -> !text.isEmpty());
    }

    /** An empty variable counts as unset. */
    Optional<String> value(String name) {
        return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
    }
}
