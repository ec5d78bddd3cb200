package dev.soop.image;

import dev.soop.definition.BootKeys;
import dev.soop.vm.Keystroke;
import java.util.List;
import java.util.stream.Stream;

/** A US keyboard. */
final class UsKeyboard {
    private static final int SHIFT = 0x2a;
    private static final int SPACE = 0x39;

    /** Neighbouring keys have consecutive codes. */
    private record Row(int first, String plain, String shifted) {}

    private static final List<Row> ROWS = List.of(
            new Row(0x02, "1234567890-=", "!@#$%^&*()_+"),
            new Row(0x10, "qwertyuiop[]", "QWERTYUIOP{}"),
            new Row(0x1e, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
            new Row(0x2b, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
            new Row(SPACE, " ", ""));

    private UsKeyboard() {}

    static List<Keystroke> type(String text) {
        return text.chars().mapToObj(c -> new Keystroke(keys((char) c))).toList();
    }

    static Keystroke press(BootKeys.Press press) {
        String key = press.key().equals("lt") ? "<" : press.key();
        return new Keystroke(Stream.concat(
                        press.modifiers().stream().map(UsKeyboard::code),
                        key.length() == 1 ? keys(key.charAt(0)).stream() : Stream.of(code(key)))
                .distinct()
                .toList());
    }

    private static List<Integer> keys(char character) {
        for (Row row : ROWS) {
            if (row.plain().indexOf(character) >= 0) {
                return List.of(row.first() + row.plain().indexOf(character));
            } else if (row.shifted().indexOf(character) >= 0) {
                return List.of(SHIFT, row.first() + row.shifted().indexOf(character));
            }
        }
        throw new IllegalArgumentException("no key types U+%04X".formatted((int) character));
    }

    private static int code(String name) {
        return switch (name) {
            case "esc" -> 0x01;
            case "backspace" -> 0x0e;
            case "tab" -> 0x0f;
            case "enter" -> 0x1c;
            case "ctrl" -> 0x1d;
            case "shift" -> SHIFT;
            case "alt" -> 0x38;
            case "space" -> SPACE;
            case "f11" -> 0x57;
            case "f12" -> 0x58;
            case "home" -> Keystroke.EXTENDED + 0x47;
            case "up" -> Keystroke.EXTENDED + 0x48;
            case "pageup" -> Keystroke.EXTENDED + 0x49;
            case "left" -> Keystroke.EXTENDED + 0x4b;
            case "right" -> Keystroke.EXTENDED + 0x4d;
            case "end" -> Keystroke.EXTENDED + 0x4f;
            case "down" -> Keystroke.EXTENDED + 0x50;
            case "pagedown" -> Keystroke.EXTENDED + 0x51;
            case "insert" -> Keystroke.EXTENDED + 0x52;
            case "delete" -> Keystroke.EXTENDED + 0x53;
            default -> 0x3a + Integer.parseInt(name.substring(1)); // F1 to F10
        };
    }
}
