package dev.soop.node.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import dev.soop.node.Operator;
import dev.soop.node.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides whether a host is the one that was meant. No setting lets a changed key pass. */
final class HostKeyCheck {
    private final Operator operator;
    /** With the keys accepted in this run, which so hold for reconnections even where the file is /dev/null. */
    private final Map<Path, List<KnownHost>> files = new HashMap<>();

    /** The lines of some files that match a name. A check asks several times, and a hashed name is slow to match. */
    private final Map<Search, List<KnownHost>> matches = new HashMap<>();

    private record Search(List<Path> files, String name) {}

    HostKeyCheck(Operator operator) {
        this.operator = operator;
    }

    /** The kinds of key to ask the host for: it may have several, of which only one is on record. */
    synchronized List<String> types(Login login) throws SshException {
        Stream<SshKey> keys = login.hostKeys() instanceof Login.Pinned pinned
                ? pinned.keys().stream()
                : trusted(login).stream().flatMap(line -> line.key().stream());
        return keys.map(SshKey::type).distinct().toList();
    }

    synchronized void verify(Login login, SshKey key) throws SshException {
        String shown = key.type() + " " + key.fingerprint();
        if (login.hostKeys() instanceof Login.Pinned pinned) {
            if (!pinned.keys().contains(key)) {
                throw refusal("wrong host key: %s shows %s, which is not among the keys that its provider gave."
                        .formatted(login.endpoint(), shown));
            }
            return;
        }
        String name = login.knownAs();
        for (String either : new LinkedHashSet<>(List.of(name, portless(name)))) {
            Optional<KnownHost> revoked = with(key, lines(login, either, "@revoked"));
            if (revoked.isPresent()) {
                throw refusal("revoked host key: %s shows %s, which %s revokes. The host needs a new key."
                        .formatted(login.endpoint(), shown, revoked.get().place()));
            }
        }
        if (with(key, trusted(login)).isPresent()) {
            return;
        }
        List<KnownHost> recorded = lines(login, name, "");
        Login.Known known = (Login.Known) login.hostKeys();
        if (!recorded.isEmpty()) {
            String place = recorded.get(0).place();
            throw refusal(("changed host key: %s shows %s, but %s has another. Someone may be in between."
                            + " If the host was reinstalled, run `ssh-keygen -R %s -f %s`, then accept the new key.")
                    .formatted(
                            login.endpoint(),
                            shown,
                            place,
                            Script.quote(name),
                            Script.quote(place.substring(0, place.lastIndexOf(':')))));
        } else if (!lines(login, name, "@cert-authority").isEmpty()) {
            throw refusal("unknown host key: soop checks no host certificates. Add the key of %s (%s) to %s."
                    .formatted(name, shown, known.files().get(0)));
        } else if (!operator.acceptsNewHostKeys()) {
            throw refusal(
                    "unknown host key: %s shows %s, which is not in %s. If it is right, pass --accept-new-host-keys."
                            .formatted(login.endpoint(), shown, known.files().get(0)));
        }
        append(known.files().get(0), (known.hashed() ? KnownHost.hashed(name) : name) + " " + key);
        operator.warn("accepted the new host key of %s, %s, into %s"
                .formatted(name, shown, known.files().get(0)));
    }

    /** Like OpenSSH, it takes the keys on record without the port, where none is with it. */
    private List<KnownHost> trusted(Login login) throws SshException {
        List<KnownHost> exact = lines(login, login.knownAs(), "");
        return exact.isEmpty() ? lines(login, portless(login.knownAs()), "") : exact;
    }

    private static String portless(String name) {
        return name.replaceFirst("^\\[(.*)]:\\d+$", "$1");
    }

    private static Optional<KnownHost> with(SshKey key, List<KnownHost> lines) {
        return lines.stream()
                .filter(line -> line.key().equals(Optional.of(key)))
                .findFirst();
    }

    private List<KnownHost> lines(Login login, String name, String marker) throws SshException {
        Search search = new Search(((Login.Known) login.hostKeys()).files(), name);
        List<KnownHost> found = matches.get(search);
        if (found == null) {
            found = new ArrayList<>();
            for (Path file : search.files()) {
                read(file).stream()
                        .filter(line -> line.matches(name) && line.key().isPresent())
                        .forEach(found::add);
            }
            matches.put(search, found);
        }
        return found.stream().filter(line -> line.marker().equals(marker)).toList();
    }

    private List<KnownHost> read(Path file) throws SshException {
        List<KnownHost> lines = files.get(file);
        if (lines == null) {
            lines = new ArrayList<>();
            int number = 0;
            for (String line : text(file).lines().toList()) {
                KnownHost.parse(file + ":" + ++number, line).ifPresent(lines::add);
            }
            files.put(file, lines);
        }
        return lines;
    }

    private static String text(Path file) throws SshException {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (NoSuchFileException e) {
            return "";
        } catch (IOException e) {
            throw new SshException(SshException.Kind.SETUP, "cannot read " + file + ": " + Failure.describe(e), e);
        }
    }

    private void append(Path file, String line) throws SshException {
        String before = text(file);
        try {
            Path folder = requireNonNull(file.getParent());
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(
                        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            }
            String lead = before.isEmpty() || before.endsWith("\n") ? "" : "\n";
            Files.writeString(file, lead + line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new SshException(
                    SshException.Kind.SETUP, "cannot record a host key in " + file + ": " + Failure.describe(e), e);
        }
        KnownHost.parse(file + ":" + (before.lines().count() + 1), line).ifPresent(read(file)::add);
        matches.clear();
    }

    private static SshException refusal(String message) {
        return new SshException(SshException.Kind.HOST_KEY, message);
    }
}
