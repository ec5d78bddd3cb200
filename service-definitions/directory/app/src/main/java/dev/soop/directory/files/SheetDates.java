package dev.soop.directory.files;

import static java.util.stream.Collectors.joining;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a date as spreadsheets and people write it, provided that it can mean only one day. */
final class SheetDates {
    static final List<String> ORDERS = List.of("dmy", "mdy", "ymd");

    private static final Pattern ISO =
            Pattern.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9:.]+(Z|[+-][0-9]{2}:[0-9]{2}))?");
    private static final Pattern TIME = Pattern.compile(
            "(?:(?<=[0-9])t| )(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2})(?:[.,](?<part>[0-9]{1,9}))?)?"
                    + " ?(?:(?<half>[ap])\\.?m\\.?)? ?(?:z|utc|gmt|uhr)? ?(?<offset>[+-][0-9]{2}(?::?[0-9]{2})?)?(?: \\(.*\\))?$");
    private static final Pattern PIECE = Pattern.compile("[0-9]+|\\p{L}+");
    private static final Set<String> BETWEEN = Set.of("st nd rd th er of de del at the 年 月 日 년 월 일".split(" "));
    private static final LocalDateTime SERIAL_ZERO = LocalDateTime.of(1899, 12, 30, 0, 0);

    private SheetDates() {}

    /** Loaded by the first date that has a word. */
    private static final class Names {
        static final Map<String, Integer> MONTHS = new HashMap<>(Map.of("sept", 9));
        static final Set<String> DAYS = new HashSet<>(Set.of("feira"));

        static {
            for (String language : "en de fr es pt it nl nb sv da".split(" ")) {
                Locale locale = Locale.forLanguageTag(language);
                for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT, TextStyle.SHORT_STANDALONE)) {
                    for (Month month : Month.values()) {
                        MONTHS.putIfAbsent(word(month.getDisplayName(style, locale)), month.getValue());
                    }
                    for (DayOfWeek day : DayOfWeek.values()) {
                        DAYS.add(word(day.getDisplayName(style, locale)));
                    }
                }
            }
        }

        private Names() {}

        private static String word(String name) {
            return UserText.words(name).get(0);
        }
    }

    /**
     * The date as the API takes it. A time without a zone is in UTC.
     *
     * @param order one of the {@link #ORDERS}, or empty
     */
    static String iso(String cell, String order) {
        if (ISO.matcher(cell).matches()) {
            return cell;
        }
        String text = UserText.unaccented(cell);
        try {
            if (text.matches("[2-7][0-9]{4}(\\.[0-9]+)?")) {
                // A spreadsheet's count of days, from a cell that has lost its format.
                return SERIAL_ZERO
                        .plusSeconds(Math.round(Double.parseDouble(text) * 86_400))
                        .toInstant(ZoneOffset.UTC)
                        .toString();
            }
            Matcher time = TIME.matcher(text);
            boolean hasTime = time.find();
            List<LocalDate> days = days(hasTime ? text.substring(0, time.start()) : text, order);
            if (days.size() > 1) {
                throw fault(
                        cell,
                        "could be " + days.stream().map(LocalDate::toString).collect(joining(" or "))
                                + "; choose the order with dates=dmy, dates=mdy or dates=ymd");
            }
            if (days.size() == 1) {
                return hasTime ? at(days.get(0), time).toString() : days.get(0).toString();
            }
        } catch (DateTimeException noSuchTime) {
            throw fault(cell, "has a time or a zone that does not exist");
        }
        throw fault(cell, "is not a day such as 2024-05-31; confirmed=none makes the column a free field");
    }

    private static List<LocalDate> days(String text, String order) {
        List<String> pieces = new ArrayList<>();
        int month = -1;
        for (String piece : PIECE.matcher(text.replaceFirst("^([0-9]{4})([0-9]{2})([0-9]{2})$", "$1-$2-$3"))
                .results()
                .map(MatchResult::group)
                .toList()) {
            if (piece.matches("[0-9]{1,4}")) {
                pieces.add(piece);
            } else if (month < 0 && Names.MONTHS.containsKey(piece)) {
                month = pieces.size();
                pieces.add(String.valueOf(Names.MONTHS.get(piece)));
            } else if (!BETWEEN.contains(piece) && !Names.DAYS.contains(piece)) {
                return List.of();
            }
        }
        if (pieces.size() != 3) {
            return List.of();
        }
        // With a month's name, as in 5-May-24, the year comes last unless it is written out.
        List<String> orders = pieces.get(0).length() == 4
                ? List.of("ymd")
                : month >= 0 ? List.of(month == 0 ? "mdy" : "dmy") : order.isEmpty() ? ORDERS : List.of(order);
        Set<LocalDate> days = new TreeSet<>();
        for (String one : orders) {
            String year = pieces.get(one.indexOf('y'));
            int fullYear = Integer.parseInt(year) + (year.length() != 2 ? 0 : year.compareTo("70") < 0 ? 2000 : 1900);
            int monthNumber = Integer.parseInt(pieces.get(one.indexOf('m')));
            int day = Integer.parseInt(pieces.get(one.indexOf('d')));
            if (fullYear >= 1000
                    && (month < 0 || month == one.indexOf('m'))
                    && monthNumber >= 1
                    && monthNumber <= 12
                    && YearMonth.of(fullYear, monthNumber).isValidDay(day)
                    // Nothing was confirmed in a year to come, so 31/05/24 does not mean 2031.
                    && (year.length() > 2
                            || fullYear <= LocalDate.now(ZoneOffset.UTC).getYear())) {
                days.add(LocalDate.of(fullYear, monthNumber, day));
            }
        }
        return List.copyOf(days);
    }

    private static Instant at(LocalDate day, Matcher time) {
        int hour = Integer.parseInt(time.group("hour"));
        return day.atTime(
                        time.group("half") == null
                                ? hour
                                : hour % 12 + (time.group("half").equals("p") ? 12 : 0),
                        Integer.parseInt(time.group("minute")),
                        Integer.parseInt(Objects.requireNonNullElse(time.group("second"), "0")),
                        Integer.parseInt(
                                (Objects.requireNonNullElse(time.group("part"), "") + "000000000").substring(0, 9)))
                .toInstant(ZoneOffset.of(Objects.requireNonNullElse(time.group("offset"), "Z")));
    }

    private static RequestError fault(String cell, String what) {
        return RequestError.invalid("confirmed", ColumnChoice.quoted(cell) + " " + what);
    }
}
