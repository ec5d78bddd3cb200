package dev.soop.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.e2e.Doc;
import dev.soop.e2e.Programs;
import dev.soop.e2e.Result;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.Spawned;
import dev.soop.vm.ImageDraft;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.ImageKind;
import dev.soop.vm.ImageStore;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Uploads to the rig's Glance. Faults go through the proxy, which carries only text, so their disk is text. */
class OpenStackUploadIT {
    private static final Predicate<FaultProxy.Request> DATA = method("PUT");
    private static final Predicate<FaultProxy.Request> RENAME = method("PATCH");

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private final String name = "t" + UUID.randomUUID().toString().substring(0, 8);
    private OpenStackClient client;
    private FaultProxy glance;

    @BeforeAll
    static void requireRig() {
        OpenStackRig.require();
    }

    @BeforeEach
    void start() {
        client = new OpenStackClient("demo");
        glance = new FaultProxy(OpenStackRig.GLANCE);
        soop.variables.putAll(OpenStackRig.variables("demo"));
        soop.write("environments/os.yaml", OpenStackRig.ENVIRONMENT);
        soop.write("domains/.keep", "");
    }

    @AfterEach
    void stop() {
        glance.close();
        images().forEach(image -> client.send("DELETE", OpenStackClient.IMAGE + "/images/" + image.get("id"), ""));
    }

    private List<Map<String, Object>> images() {
        return client.list(OpenStackClient.IMAGE + "/images", "images").stream()
                .filter(image -> String.valueOf(image.get("name")).contains(name))
                .toList();
    }

    private Result upload(String... more) {
        return soop.run(Stream.concat(Stream.of("image", "upload", name, "--env", "os", "--json"), Stream.of(more))
                .toArray(String[]::new));
    }

    private void storeTextBehindTheProxy() throws IOException {
        soop.variables.put("OS_IMAGE_ENDPOINT_OVERRIDE", glance.url());
        try (ImageDraft draft =
                ImageStore.of(new Caller(soop.variables, soop.workspace())).draft(name)) {
            Files.writeString(draft.file(ImageKind.QCOW2), "disk ".repeat(1000));
            draft.publish("print", ImageHardware.PLAIN, 5000);
        }
    }

    @Test
    void aDiskArrivesOnceWithItsChecksumAndNeverReplacesAnother() {
        Programs programs = new Programs(soop.workspace());
        String file = soop.json(
                        "image", "import", name, programs.disk("one.raw", 1).toString(), "--only", "qcow2")
                .text("image.files.0.path");
        Doc first = upload().ok().json();

        assertThat(images())
                .singleElement()
                .satisfies(image -> assertThat(image)
                        .containsAllEntriesOf(
                                Map.of("name", name + "@1", "status", "active", "disk_format", "qcow2", "min_disk", 1))
                        .containsEntry("id", first.text("id"))
                        .containsEntry(
                                "os_hash_value", programs.out("sha512sum", file).substring(0, 128)));
        Doc again = upload().ok().json();
        assertThat(List.of(first.one("changed"), again.one("changed"), again.one("id")))
                .containsExactly(true, false, first.one("id"));

        soop.json("image", "import", name, programs.disk("two.raw", 2).toString(), "--only", "qcow2");
        assertThat(upload("--as", name + "@1").exits(2).err()).contains("another image named", first.text("id"));
        assertThat(images()).hasSize(1);
    }

    @Test
    void aFailedUploadLeavesNothingAndLostRepliesDoNoHarm() throws IOException {
        storeTextBehindTheProxy();
        glance.on(
                1,
                DATA,
                (request, forward) ->
                        forward.apply(request.withBody(request.body().replaceFirst("d", "D"))));
        assertThat(upload().exits(1).err()).contains("does not have the checksum");
        glance.on(1, DATA, FaultProxy.Fault.answer(413, "{\"message\": \"The request exceeds the storage quota\"}"));
        assertThat(upload().exits(1).err()).contains("quota is used up");
        assertThat(images()).isEmpty();

        List<AtomicInteger> left = Stream.of(
                        DATA, RENAME, request -> request.method().equals("POST"))
                .map(which -> glance.on(1, which, FaultProxy.Fault.loseReply()))
                .toList();
        assertThat(upload().ok().json().one("changed")).isEqualTo(true);
        assertThat(left).allMatch(uses -> uses.get() == 0);
        assertThat(images()).extracting(image -> image.get("name")).containsExactly(name + "@1");
    }

    @Test
    void aKilledUploadLeavesNothingUnderTheNameAndTheNextOneClearsUp() throws IOException {
        storeTextBehindTheProxy();
        CompletableFuture<Spawned> run = new CompletableFuture<>();
        glance.on(1, DATA, FaultProxy.Fault.after(() -> run.join().kill()));
        run.complete(soop.spawn("image", "upload", name, "--env", "os"));
        run.join().result().exits(137);
        assertThat(images()).extracting(image -> image.get("name")).containsExactly("soop-unfinished-" + name + "@1");

        // Once the draft looks old, it goes before the next upload asks for room.
        Predicate<FaultProxy.Request> drafts = request -> request.path().contains("soop-unfinished");
        glance.on(
                1, drafts, FaultProxy.Fault.rewrite(body -> body.replaceAll("(\"updated_at\": ?\")\\d{4}", "$11999")));
        glance.on(1, request -> request.method().equals("POST"), FaultProxy.Fault.answer(403, ""));
        upload().exits(1);
        assertThat(images()).isEmpty();

        // A second run starts and ends while this one is about to name its image.
        AtomicReference<Result> second = new AtomicReference<>();
        glance.on(1, RENAME, FaultProxy.Fault.during(() -> second.set(upload())));
        String id = upload().ok().json().text("id");
        assertThat(second.get().ok().json().text("id")).isEqualTo(id);
        assertThat(images())
                .extracting(image -> image.get("name") + " " + image.get("id"))
                .containsExactly(name + "@1 " + id);
    }

    private static Predicate<FaultProxy.Request> method(String name) {
        return request -> request.method().equals(name);
    }
}
