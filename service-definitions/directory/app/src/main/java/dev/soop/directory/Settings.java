package dev.soop.directory;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** What the environment says. It has no {@code toString} and no error quotes a value, since both would leak secrets. */
final class Settings {
    private final Map<String, String> environment;

    Settings(Map<String, String> environment) {
        this.environment = environment;
    }

    String address() {
        return value("ADDRESS").orElse("127.0.0.1");
    }

    int port() {
        String port = value("PORT").orElse("8080").strip();
        if (!port.matches("[0-9]{1,5}") || Integer.parseInt(port) > 65535) {
            throw new CannotStart("PORT must be a number from 0 to 65535.");
        }
        return Integer.parseInt(port);
    }

    /** Stripped, as HTTP strips the header that brings it. */
    Optional<String> adminToken() {
        return stripped("ADMIN_TOKEN");
    }

    int staleAfterDays() {
        try {
            return Confirmed.days(value("STALE_AFTER_DAYS").orElse("365").strip());
        } catch (Refusal e) {
            throw new CannotStart("STALE_AFTER_DAYS must be a number from 0 to " + Confirmed.MAX_DAYS + ".");
        }
    }

    Path schemaFile() {
        return Path.of(value("SCHEMA_FILE").orElse("schema.json"));
    }

    Optional<Path> drainingFile() {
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
