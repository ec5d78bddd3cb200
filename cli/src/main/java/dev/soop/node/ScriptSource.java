package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes one short text of a .sh resource and those that it sources, since every byte goes to every node. */
final class ScriptSource {
    private static final String INCLUDE = ". ./";
    private static final String FUNCTION = "() {";

    /** @param function the name, if this is a function of a sourced file; it is left out unless something names it */
    private record Piece(@Nullable String function, StringBuilder text) {}

    private final List<Piece> pieces = new ArrayList<>();

    private ScriptSource() {}

    static String assemble(Class<?> beside, String name) {
        ScriptSource source = new ScriptSource();
        source.read(beside, name + ".sh", false);
        List<Piece> pieces = source.pieces;
        for (boolean dropped = true; dropped; ) {
            List<Piece> before = List.copyOf(pieces);
            dropped = pieces.removeIf(piece -> !used(piece, before));
        }
        StringBuilder text = new StringBuilder();
        pieces.forEach(piece -> text.append(piece.text()));
        return text.toString();
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean used(Piece piece, List<Piece> all) {
        String name = piece.function();
        if (name == null) {
            return true;
        }
        for (Piece other : all) {
            if (other != piece && other.text().indexOf(name) >= 0) {
                return true;
            }
        }
        return false;
    }

    private void read(Class<?> beside, String file, boolean sourced) {
        Piece function = null;
        for (String line : lines(beside, file)) {
            String code = line.strip();
            if (line.startsWith(INCLUDE)) {
                read(Script.class, line.substring(INCLUDE.length()), true);
            } else if (!code.isEmpty() && !code.startsWith("#")) {
                if (function == null) {
                    boolean opens = sourced && line.endsWith(FUNCTION) && line.equals(code);
                    pieces.add(new Piece(opens ? line.replace(FUNCTION, "") : null, new StringBuilder()));
                }
                Piece piece = pieces.get(pieces.size() - 1);
                piece.text().append(code).append('\n');
                function = piece.function() == null || line.equals("}") ? null : piece;
            }
        }
    }

    private static List<String> lines(Class<?> beside, String file) {
        try (InputStream in = requireNonNull(beside.getResourceAsStream(file), file)) {
            return List.of(new String(in.readAllBytes(), UTF_8).split("\n"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
