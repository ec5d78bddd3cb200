package dev.soop.node.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Content;
import dev.soop.base.Folders;
import dev.soop.base.Sha256;
import dev.soop.node.Release;
import dev.soop.node.Script;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.AfterTry;
import net.jqwik.api.lifecycle.BeforeTry;

/** What is worked out here must fit what the real sed, split and cksum make of it. */
class DeltaTest {
    private static final List<String> NAMES = List.of("a", "b c", "1d", "späß", "*", "}", "x/y;q", "end ");

    private Path folder;

    @BeforeTry
    void makeFolder() throws IOException {
        folder = Files.createTempDirectory("soop-delta");
    }

    @AfterTry
    void removeFolder() throws IOException {
        Folders.delete(folder);
    }

    @Property(seed = "14", tries = 60)
    void editsTurnOneManifestIntoAnyOther(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        List<Release.Item> old = items(random);
        List<Release.Item> next = items(random);

        ManifestDelta delta =
                new BaseRelease("web", manifest(old)).deltaTo("id", next).orElseThrow();

        Files.writeString(folder.resolve("manifest"), manifest(old));
        Files.writeString(folder.resolve("edits"), delta.edits());
        assertThat(sh("LC_ALL=C sed -f edits manifest")).isEqualTo(manifest(next));
        assertThat(delta.digest()).isEqualTo(Sha256.of(manifest(next)));
    }

    @Example
    void oneChangedFileAmongManyIsAllThatIsNamed() {
        List<Release.Item> old = IntStream.range(0, 5000)
                .mapToObj(n -> Release.Item.of("files/" + n, 0644, ""))
                .toList();
        List<Release.Item> next = new ArrayList<>(old);
        next.set(70, Release.Item.of("files/70", 0644, "new"));

        ManifestDelta delta =
                new BaseRelease("web", manifest(old)).deltaTo("id", next).orElseThrow();

        assertThat(delta.changed()).containsExactly(next.get(70));
        assertThat(delta.dropped()).containsExactly("files/70");
        assertThat(delta.edits()).hasLineCount(3);
    }

    @Property(seed = "14", tries = 25)
    void patchRebuildsTheFileAndHoldsLittleMoreThanTheChange(
            @ForAll @IntRange(max = 300_000) int at,
            @ForAll @IntRange(max = 20_000) int removed,
            @ForAll @IntRange(max = 20_000) int added)
            throws Exception {
        byte[] old = bytes(1, 330_000);
        ByteArrayOutputStream next = new ByteArrayOutputStream();
        next.write(old, 0, at);
        next.write(bytes(2, added));
        next.write(old, at + removed, old.length - at - removed);
        Release.Item item = item(next.toByteArray());

        BlockDelta delta =
                BlockDelta.of("old", listing(old, item), item, Long.MAX_VALUE).orElseThrow();

        assertThat(patched(old, delta.instructions("p", "new"))).isEqualTo(next.toByteArray());
        // A block on either side of the change, and the short one at the end.
        assertThat(delta.newBytes()).isLessThanOrEqualTo(added + 3L * BlockDelta.blockSize(item.size()));
    }

    @Example
    void unrelatedFileGetsNoPatch() throws Exception {
        Release.Item item = item(bytes(2, 100_000));

        assertThat(BlockDelta.of("old", listing(bytes(1, 100_000), item), item, 50_000))
                .isEmpty();
    }

    private static byte[] patched(byte[] old, List<Release.Item> instructions) throws IOException {
        List<String> recipe = new String(read(instructions.get(instructions.size() - 1)), UTF_8)
                .lines()
                .toList();
        int size = Integer.parseInt(recipe.get(2));
        ByteArrayOutputStream result = new ByteArrayOutputStream();
        int piece = 0;
        for (String line : recipe.subList(3, recipe.size())) {
            String[] words = line.split(" ", -1);
            if (words.length == 2) {
                int start = Integer.parseInt(words[0]) * size;
                result.write(Arrays.copyOfRange(old, start, start + Integer.parseInt(words[1]) * size));
            } else {
                assertThat(instructions.get(piece).path()).isEqualTo(line);
                result.write(read(instructions.get(piece++)));
            }
        }
        return result.toByteArray();
    }

    private String listing(byte[] old, Release.Item item) throws Exception {
        Files.write(folder.resolve("old"), old);
        String size = String.valueOf(BlockDelta.blockSize(item.size()));
        return sh(Script.named("blocks")
                .with(List.of(folder.toString(), "", "", "old", size))
                .text());
    }

    private String sh(String script) throws Exception {
        Process process = new ProcessBuilder("sh", "-c", script)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    private static List<Release.Item> items(Random random) {
        List<String> names = new ArrayList<>(NAMES);
        Collections.swap(names, random.nextInt(names.size()), random.nextInt(names.size()));
        return names.stream()
                .filter(name -> name.equals("a") || random.nextInt(4) > 0)
                .map(name -> Release.Item.of(
                        "files/" + name, random.nextInt(9) > 0 ? 0644 : 0755, random.nextInt(5) > 0 ? "" : "x"))
                .toList();
    }

    private static String manifest(List<Release.Item> items) {
        return items.stream().map(Release.Item::line).collect(Collectors.joining());
    }

    private static Release.Item item(byte[] bytes) {
        return new Release.Item("new", 0644, bytes.length, Sha256.of(bytes), Content.of(bytes));
    }

    private static byte[] bytes(int seed, int count) {
        byte[] bytes = new byte[count];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    private static byte[] read(Release.Item item) throws IOException {
        try (InputStream in = item.content().open()) {
            return in.readAllBytes();
        }
    }
}
