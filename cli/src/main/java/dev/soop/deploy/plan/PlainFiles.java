package dev.soop.deploy.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.soop.base.Sha256;
import dev.soop.node.Release;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The manifest's lines for the files that are the same on every node. Each node adds a few of its own between them. */
final class PlainFiles {
    private final String[] paths;
    private final int[] starts;
    private final byte[] lines;
    private final Map<String, String> digests = new ConcurrentHashMap<>();

    /** @param items sorted by path */
    PlainFiles(List<Release.Item> items) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        paths = new String[items.size()];
        starts = new int[items.size() + 1];
        for (int at = 0; at < paths.length; at++) {
            paths[at] = items.get(at).path();
            text.writeBytes(items.get(at).line().getBytes(UTF_8));
            starts[at + 1] = text.size();
        }
        lines = text.toByteArray();
    }

    /** Of the whole manifest, with the sorted {@code own} items in their places, and then {@code end}. */
    String digest(List<Release.Item> own, String end) {
        return digests.computeIfAbsent(own.stream().map(Release.Item::line).collect(joining()) + end, absent -> {
            MessageDigest digest = Sha256.start();
            int from = 0;
            for (Release.Item item : own) {
                int to = starts[placeOf(item)];
                digest.update(lines, from, to - from);
                digest.update(item.line().getBytes(UTF_8));
                from = to;
            }
            digest.update(lines, from, lines.length - from);
            digest.update(end.getBytes(UTF_8));
            return Sha256.finish(digest);
        });
    }

    /** @param plain the items of these lines */
    List<Release.Item> merge(List<Release.Item> plain, List<Release.Item> own) {
        List<Release.Item> all = new ArrayList<>(plain);
        for (int at = own.size() - 1; at >= 0; at--) {
            all.add(placeOf(own.get(at)), own.get(at));
        }
        return all;
    }

    private int placeOf(Release.Item item) {
        int found = Arrays.binarySearch(paths, item.path());
        return Math.abs(found + 1);
    }
}
