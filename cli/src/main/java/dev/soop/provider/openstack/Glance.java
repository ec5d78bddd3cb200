package dev.soop.provider.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Backoff;
import dev.soop.base.Caller;
import dev.soop.base.Content;
import dev.soop.base.Failure;
import dev.soop.base.Json;
import dev.soop.base.JsonObject;
import dev.soop.definition.OpenStackSettings;
import dev.soop.definition.ProviderSettings;
import dev.soop.provider.ImageLibrary;
import dev.soop.provider.ImageLibraryFactory;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Uploads a disk under a passing name, and gives it the real one when Glance's checksum is right. */
public final class Glance implements ImageLibrary {
    private static final String SHA256 = "soop:sha256";
    private static final String STARTED = "soop:started";
    private static final Duration ABANDONED = Duration.ofMinutes(15);
    private static final Duration ABANDONED_WHILE_SAVING = Duration.ofDays(1);
    /** An order on which all runs agree. */
    private static final Comparator<JsonObject> BY_START =
            Comparator.<JsonObject, String>comparing(item -> item.text(STARTED)).thenComparing(JsonObject::id);

    private final KeystoneSession session;
    private final Api api;

    @API(status = API.Status.INTERNAL)
    public static final class Factory implements ImageLibraryFactory {
        @Override
        public Optional<ImageLibrary> open(Caller caller, ProviderSettings settings) {
            return settings instanceof OpenStackSettings own ? Optional.of(new Glance(caller, own)) : Optional.empty();
        }
    }

    public Glance(Caller caller, OpenStackSettings settings) {
        session = new KeystoneSession(new OpenStackCredentials(caller, settings));
        api = Api.glance(session);
    }

    @Override
    public Uploaded upload(Upload upload, LongConsumer progress) {
        Optional<JsonObject> before = finished(upload);
        if (before.isPresent()) {
            return new Uploaded(tidy(upload, before.get()), false);
        }
        // Old drafts go first, as they may fill the quota that this upload needs.
        drafts(upload).filter(Glance::abandoned).forEach(old -> api.delete("/images/" + old.id()));
        JsonObject draft = create(upload);
        try {
            fill(draft.id(), upload, progress);
            if (finished(upload).isEmpty()) {
                rename(draft.id(), upload.name());
            }
        } catch (Failure e) {
            // Another run may have finished first and removed this draft, or only the last reply was lost.
            if (!finishedAfterAll(upload, draft)) {
                throw e;
            }
        }
        JsonObject kept = finished(upload)
                .orElseThrow(() -> Failure.failed(
                        "image " + upload.name() + " was deleted as soon as it was uploaded. Run this again."));
        if (!kept.id().equals(draft.id())) {
            api.delete("/images/" + draft.id());
        }
        return new Uploaded(tidy(upload, kept), kept.id().equals(draft.id()));
    }

    /** Looks where a deploy looks, which includes images that other projects made public. */
    private Optional<JsonObject> finished(Upload upload) {
        List<JsonObject> named = named(upload.name(), "status=active");
        for (JsonObject image : named) {
            if (!image.is(SHA256, upload.sha256()) && !ImageChecksum.match(image, upload)) {
                throw Failure.badInput("Glance has another image named " + upload.name() + " (" + image.id()
                        + "). Delete that one, or choose a name with --as.");
            }
        }
        return named.stream().max(BY_START);
    }

    private JsonObject create(Upload upload) {
        Map<String, Object> fields = new TreeMap<>(Map.of("disk_format", "qcow2", "container_format", "bare"));
        fields.put("name", draftName(upload));
        fields.put("min_disk", (upload.diskBytes() + (1L << 30) - 1) >> 30);
        fields.put(SHA256, upload.sha256());
        fields.put(STARTED, Instant.now().toEpochMilli() + "");
        // With an id of soop's choosing, a request whose reply was lost can be sent again.
        String id = UUID.randomUUID().toString();
        fields.put("id", id);
        api.check(api.send("POST", "/images", fields), "create image " + upload.name(), 409);
        return read(id);
    }

    private void fill(String id, Upload upload, LongConsumer progress) {
        long bytes = upload.qcow2().toFile().length();
        RequestBody disk = new RequestBody(
                "application/octet-stream", bytes, () -> Files.newInputStream(upload.qcow2()), progress);
        ApiResponse reply = api.sendContent("PUT", "/images/" + id + "/file", disk, false);
        // A proxy may give up waiting while Glance is still moving the image to its backend.
        if (reply.status() == 504) {
            Backoff.gradual(ABANDONED).until(() -> read(id), image -> !image.is("status", "saving"));
        }
        if (!reply.uncertain() || !read(id).is("status", "active")) {
            api.check(reply, "store image " + upload.name());
        }
        JsonObject stored = read(id);
        if (!stored.is("status", "active") || !ImageChecksum.match(stored, upload)) {
            throw Failure.failed("what Glance stored of " + upload.name() + " does not have the checksum of "
                    + upload.qcow2() + ". Run this again.");
        }
    }

    private void rename(String id, String name) {
        byte[] patch = Json.line(List.of(Map.of("op", "replace", "path", "/name", "value", name)))
                .getBytes(UTF_8);
        RequestBody content = new RequestBody(
                "application/openstack-images-v2.1-json-patch", patch.length, Content.of(patch), sent -> {});
        api.check(api.sendContent("PATCH", "/images/" + id, content, true), "name image " + name);
    }

    /** If not, the draft goes. Should that fail too, the next upload removes it. */
    private boolean finishedAfterAll(Upload upload, JsonObject draft) {
        try {
            if (named(upload.name(), "status=active").stream().anyMatch(image -> image.is(SHA256, upload.sha256()))) {
                return true;
            }
            api.delete("/images/" + draft.id());
            return false;
        } catch (Failure unwell) {
            return false;
        }
    }

    /** Removes what killed and parallel runs left. A run only removes what began before a finished image, so one stays. */
    private String tidy(Upload upload, JsonObject kept) {
        Predicate<JsonObject> earlier = image -> BY_START.compare(image, kept) < 0;
        Stream<JsonObject> twins = own(upload.name()).filter(image -> image.is(SHA256, upload.sha256()));
        Stream.concat(twins.filter(earlier), drafts(upload).filter(earlier.or(Glance::abandoned)))
                .forEach(image -> api.delete("/images/" + image.id()));
        return kept.id();
    }

    private Stream<JsonObject> drafts(Upload upload) {
        return own(draftName(upload)).filter(image -> !image.text(SHA256).isEmpty());
    }

    private static boolean abandoned(JsonObject draft) {
        Duration limit = draft.is("status", "saving") ? ABANDONED_WHILE_SAVING : ABANDONED;
        return Instant.parse(draft.text("updated_at")).plus(limit).isBefore(Instant.now());
    }

    private Stream<JsonObject> own(String name) {
        return named(name, "owner=" + Api.encode(api.project())).stream();
    }

    private List<JsonObject> named(String name, String filter) {
        return api.list("/images?" + filter + "&name=" + Api.encode(name), "images").stream()
                .filter(image -> image.is("name", name))
                .toList();
    }

    private JsonObject read(String id) {
        return api.find("/images/" + id)
                .orElseThrow(() -> Failure.failed("image " + id + " was deleted during its upload. Run this again."));
    }

    private static String draftName(Upload upload) {
        return "soop-unfinished-" + upload.name();
    }

    @Override
    public void close() {
        session.close();
    }
}
