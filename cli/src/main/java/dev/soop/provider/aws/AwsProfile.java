package dev.soop.provider.aws;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One profile of the shared config and credentials files. The credentials file wins. */
final class AwsProfile {
    private static final Pattern SECTION = Pattern.compile("\\[\\s*(.*?)\\s*]\\s*([#;].*)?");
    private static final Pattern ENTRY = Pattern.compile("([^#;=:]+?)\\s*[=:]\\s*(.*)");

    private final String name;
    private final List<Path> files;
    private final Map<String, String> values = new HashMap<>();
    private boolean exists;

    AwsProfile(Caller caller, String name) {
        this.name = name;
        files = List.of(
                file(caller, "AWS_CONFIG_FILE", "~/.aws/config"),
                file(caller, "AWS_SHARED_CREDENTIALS_FILE", "~/.aws/credentials"));
        String quoted = Pattern.quote(name);
        read(files.get(0), "profile\\s+([\"']?)" + quoted + "\\1" + (name.equals("default") ? "|default" : ""));
        read(files.get(1), quoted);
    }

    String name() {
        return name;
    }

    void requireExists() {
        if (!exists) {
            throw Failure.badInput("There is no AWS profile \"" + name + "\" in " + files.get(0) + " or " + files.get(1)
                    + ". Choose another, or make it with aws configure.");
        }
    }

    Optional<String> get(String key) {
        return Optional.ofNullable(values.get(key)).filter(value -> !value.isEmpty());
    }

    private static Path file(Caller caller, String variable, String otherwise) {
        return caller.path(caller.directory(), caller.variable(variable).orElse(otherwise));
    }

    private void read(Path file, String header) {
        boolean inside = false;
        int keyIndent = Integer.MAX_VALUE;
        for (String line : lines(file)) {
            Matcher section = SECTION.matcher(line.strip());
            Matcher entry = ENTRY.matcher(line.strip());
            int indent = line.length() - line.stripLeading().length();
            if (section.matches()) {
                inside = section.group(1).matches(header);
                exists |= inside;
                keyIndent = Integer.MAX_VALUE;
            } else if (inside && entry.matches() && indent <= keyIndent) {
                // A deeper line belongs to the key above it, such as the settings of one service.
                keyIndent = indent;
                values.put(entry.group(1).toLowerCase(Locale.ROOT), entry.group(2));
            }
        }
    }

    private static List<String> lines(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8)
                    .replace("\uFEFF", "")
                    .lines()
                    .toList();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw Failure.failed("Cannot read " + file, e);
        }
    }
}
