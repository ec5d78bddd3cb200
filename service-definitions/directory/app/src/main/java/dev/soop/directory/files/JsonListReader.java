package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows at one path of a JSON file. A parser cannot go on after a fault, so this only finds where each row ends, and
 * the parser gets one at a time. Whatever stands where it should not is a row too, and so is reported.
 */
final class JsonListReader implements RowReader {
    private final ImportText text;
    private final List<String> path;

    /** The brackets that are open, one for each step of the path that has been taken. */
    private final StringBuilder open = new StringBuilder();

    private final Set<String> skipped = new LinkedHashSet<>();
    private long index;

    /** @param path see {@link JsonLayout} */
    JsonListReader(ImportText text, List<String> path) {
        this.text = text;
        this.path = path;
    }

    @Override
    public List<String> sheets() {
        String name = JsonLayout.name(path);
        return name.isEmpty()
                ? List.of()
                : Stream.concat(Stream.of(name), skipped.stream()).toList();
    }

    @Override
    public @Nullable FileRow next() {
        for (int c = skip(","); c >= 0; c = skip(",")) {
            int depth = open.length();
            boolean inObject = depth > 0 && open.charAt(depth - 1) == '{';
            if (depth > 0 && c == (inObject ? '}' : ']')) {
                text.take();
                open.setLength(depth - 1);
                continue;
            }
            long line = text.line();
            String key = null;
            if (inObject && c == '"') {
                key = JsonLayout.asFarAsItGoes(value()).get(0).toString();
                c = skip(":");
                if (!path.get(depth - 1).equals(key) && !path.get(depth - 1).equals(JsonLayout.MEMBER)) {
                    skipMember(key);
                    continue;
                }
            }
            boolean onPath = depth < path.size() && (key != null || !inObject);
            if (onPath && c == (path.get(depth).equals(JsonLayout.ITEM) ? '[' : '{')) {
                open.append(text.take());

            } else if (onPath && key != null) {
                skipMember(key);
            } else {
                return row(line, value(), key);
            }
        }
        if (!open.isEmpty()) {
            throw cutOff();
        }
        return null;
    }

    private FileRow row(long line, String json, @Nullable String key) {
        index++;
        return JsonRow.read(new ListFile.RowPosition(index - 1, index, line), json, key);
    }

    private void skipMember(String key) {
        List<String> above = new ArrayList<>(path.subList(0, open.length() - 1));
        boolean isList = text.peek() == '[' && !above.contains(JsonLayout.ITEM);
        if (value().matches("(?s)\\[\\s*\\{.*") && isList && skipped.size() < 100) {
            above.add(key);
            skipped.add(JsonLayout.name(above));
        }
    }

    private int skip(String separators) {
        int c = text.peek();
        while (c >= 0 && (Character.isWhitespace(c) || c == '\uFEFF' || separators.indexOf(c) >= 0)) {
            text.take();
            c = text.peek();
        }
        return c;
    }

    /** The text of the next value, or of what stands in its place. */
    private String value() {
        StringBuilder json = new StringBuilder();
        StringBuilder brackets = new StringBuilder();
        long line = text.line();
        long length = 0;
        int before = 0;
        while (true) {
            int c = text.peek();
            if (c < 0) {
                throw cutOff();
            }
            boolean closes = c == '}' || c == ']';
            int opened = closes ? brackets.lastIndexOf(c == '}' ? "{" : "[") : 0;
            // Where a key should be, a brace starts the next row: this one was never closed.
            boolean nextRow = c == '{' && before != ':' && "{".contentEquals(brackets);
            if (length > 0
                    && (opened < 0
                            || nextRow
                            || (brackets.isEmpty() && (c == ',' || c == '{' || c == '"' || ImportText.isBreak(c))))) {
                return json.toString();
            }
            length = ImportText.requireEnd(length + (c == '"' ? string(json, line) : append(json)), line);
            if (closes) {
                brackets.setLength(Math.max(0, opened));
            } else if ((c == '{' || c == '[') && brackets.length() < ImportText.MAX_ROW) {
                brackets.append((char) c);
            }
            if (brackets.isEmpty() && (closes || c == '"')) {
                return json.toString();
            }
            before = Character.isWhitespace(c) ? before : c;
        }
    }

    /** A line break ends it too, and a quote only if what follows can follow a string. Returns its length. */
    private long string(StringBuilder json, long line) {
        long length = append(json);
        boolean mayEnd = false;
        for (int c = text.peek();
                c >= 0 && !ImportText.isBreak(c) && !(mayEnd && ",:}]/".indexOf(c) >= 0);
                c = text.peek()) {
            length = ImportText.requireEnd(length + append(json), line);
            mayEnd = c == '"' || (mayEnd && Character.isWhitespace(c));
            if (c == '\\' && text.peek() >= 0) {
                length += append(json);
            }
        }
        return length;
    }

    private int append(StringBuilder json) {
        char c = text.take();
        if (json.length() <= ImportText.MAX_ROW) {
            json.append(c);
        }
        return 1;
    }

    private RequestError cutOff() {
        return new RequestError(400, "body", "is not valid JSON at line " + text.line() + ": " + JsonRow.CUT_OFF);
    }
}
