package dev.soop.directory.files;

import static java.util.stream.Collectors.joining;

import dev.soop.directory.entry.ContactAddress;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.Website;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses the columns of the fields that every entry has, by their names and their first values. */
final class ColumnChoice {
    private static final int MAX_LISTED = 30;
    private static final Pattern YES_OR_NO = Pattern.compile("(?i)true|false|yes|no|y|n|x|0|1|oui|non|ja|nein|s[ií]");

    private final Map<String, List<Object>> values;
    private final boolean isSheet;
    private final ReadOptions options;
    private final Consumer<String> warn;

    /** Of the columns that have any. */
    private final Map<String, List<Website>> websites = new HashMap<>();

    /**
     * @param values each column's, in the file's order
     * @param isSheet a sheet's header may have any case. In JSON that has the keys name and website, ID is a free field.
     */
    ColumnChoice(Map<String, List<Object>> values, boolean isSheet, ReadOptions options, Consumer<String> warn) {
        this.values = values;
        this.isSheet = isSheet;
        this.options = options;
        this.warn = warn;
        values.forEach((column, all) -> websites.put(
                column,
                all.stream()
                        .flatMap(value -> Columns.addresses(value).stream().limit(1))
                        .map(Website::parse)
                        .toList()));
        websites.values().removeIf(List::isEmpty);
    }

    /** @throws RequestError if the name or the website cannot be told; {@code chosen} then has the rest */
    void into(Map<String, String> chosen) {
        Map<String, List<String>> faults = new LinkedHashMap<>();
        for (String field : ReadOptions.FIELDS) {
            try {
                String choice = options.columns().get(field);
                String column = choice == null ? find(field, chosen.values()) : named(field, choice, chosen.values());
                if (column != null) {
                    chosen.put(field, column);
                }
            } catch (RequestError e) {
                faults.computeIfAbsent(e.firstField(), first -> new ArrayList<>())
                        .addAll(e.firstMessages());
            }
        }
        if (!faults.isEmpty()) {
            throw new RequestError(422, faults);
        }
    }

    private @Nullable String named(String field, String choice, Collection<String> taken) {
        if (choice.equals(ReadOptions.NONE) && !field.equals("name") && !field.equals("website")) {
            return null;
        }
        String column = values.containsKey(choice)
                ? choice
                : values.keySet().stream()
                        .filter(one -> ColumnNames.isChosen(one, choice))
                        .findFirst()
                        .orElseThrow(() ->
                                RequestError.invalid(field, "must be one of the columns " + listed(values.keySet())));
        // A list of domains has no other names.
        if (taken.contains(column) && !field.equals("website")) {
            throw RequestError.invalid(field, "must not be the column of another field");
        }
        return column;
    }

    private @Nullable String find(String field, Collection<String> taken) {
        List<String> free = values.keySet().stream()
                .filter(column -> !taken.contains(column) && !options.columns().containsValue(column))
                .toList();
        return switch (field) {
            case "name" -> best(field, free, ColumnNames::asName);
            case "website" -> best(field, free, this::asWebsite);
            case "contact" ->
                spelled(
                        ContactAddress.FIELD,
                        free.stream().filter(ContactAddress.FIELD::equals).toList());
            case "id" -> unless(spelled(free.contains("_id") ? "_id" : "id", free), "ids", this::lacksIds);
            default ->
                unless(
                        spelled(field, free),
                        "dates",
                        column ->
                                share(column, value -> YES_OR_NO.matcher(value).matches()) == 1);
        };
    }

    /** A later row of JSON may still bring a key that the first rows lack. */
    private @Nullable String spelled(String field, List<String> columns) {
        boolean anyCase = isSheet || !values.keySet().containsAll(List.of("name", "website"));
        return columns.contains(field)
                ? field
                : columns.stream()
                        .filter(column -> anyCase && ColumnNames.bare(column).equals(field))
                        .findFirst()
                        .orElse(isSheet || values.containsKey(field) ? null : field);
    }

    private @Nullable String unless(@Nullable String column, String what, Predicate<String> unfit) {
        if (column == null || !unfit.test(column)) {
            return column;
        }
        warn.accept("The column " + quoted(column) + " holds no " + what + ", so it is a free field.");
        return null;
    }

    private boolean lacksIds(String column) {
        return valuesOf(column).size() > 1 && share(column, value -> StartupId.isValid(Columns.id(value))) < 0.5;
    }

    private String best(String field, List<String> columns, ToIntFunction<String> rank) {
        Map<String, Integer> ranks = new LinkedHashMap<>();
        columns.forEach(column -> ranks.put(column, rank.applyAsInt(column)));
        int top = ranks.values().stream().max(Integer::compare).orElse(0);
        List<String> best = columns.stream()
                .filter(column -> ranks.getOrDefault(column, 0) == top)
                .toList();
        // Of one name in several languages, any will do.
        List<String> english = best.stream()
                .filter(column -> UserText.words(column).contains("en"))
                .toList();
        boolean areTranslations = english.size() == 1
                && best.stream()
                                .map(column -> column.replaceFirst("(?i)[\\W_]+[a-z]{2}\\)?$", ""))
                                .distinct()
                                .count()
                        == 1;
        if (best.contains(field) || (top >= ColumnNames.LIKELY && (areAlike(best) || areTranslations))) {
            String column = best.contains(field) ? field : (areTranslations ? english : best).get(0);
            List<String> rivals = columns.stream()
                    .filter(other ->
                            ranks.getOrDefault(other, 0) >= ColumnNames.CLEAR && !areAlike(List.of(column, other)))
                    .toList();
            // An export has both of these, and its free fields may be called anything.
            if (!rivals.isEmpty() && !values.keySet().containsAll(List.of("id", "confirmed"))) {
                warn.accept("The " + field + " was read from " + quoted(column) + ", not " + listed(rivals) + ". "
                        + "To change that, choose with " + field + "=" + rivals.get(0));
            }
            return column;
        }
        String fault = (top == 0
                        ? "has no column for the " + field + " among " + listed(values.keySet())
                        : "has no one clear column for the " + field + ": it could be " + listed(best))
                + ". Choose with the parameter " + field + "=, as in " + field + "="
                + (top == 0 ? "COLUMN" : UserText.shortened(best.get(0), 100));
        if (top > 0 || isSheet) {
            throw RequestError.invalid("body", fault);
        }
        if (!values.isEmpty()) {
            warn.accept("The file " + fault);
        }
        return field;
    }

    /** A "Domain" may be a trade, and a "URL" the company's page on the site that keeps the list. */
    private int asWebsite(String column) {
        int rank = ColumnNames.asWebsite(column);
        if (rank == ColumnNames.EXACT || websites.isEmpty()) {
            return rank;
        }
        if (websites(column).isEmpty()) {
            return valuesOf(column).isEmpty() ? Math.min(rank, ColumnNames.POSSIBLE) : 0;
        }
        if (rank >= ColumnNames.LIKELY) {
            return isOneSite(column) && websites.keySet().stream().anyMatch(this::hasHomePages)
                    ? ColumnNames.POSSIBLE
                    : rank;
        }
        return hasHomePages(column)
                        && websites.keySet().stream()
                                .noneMatch(other ->
                                        ColumnNames.asWebsite(other) >= ColumnNames.LIKELY && !isOneSite(other))
                ? ColumnNames.LIKELY
                : hasAddresses(column) ? ColumnNames.POSSIBLE : rank;
    }

    /** Under a name that says nothing, Acme.io may be a company and logo.png a file. */
    private boolean hasAddresses(String column) {
        boolean isNamed = ColumnNames.asWebsite(column) > 0;
        return share(
                        column,
                        value -> isNamed
                                ? !Columns.addresses(value).isEmpty()
                                : value.matches("(?i)https?://.*|www\\..*"))
                > 0.6;
    }

    private boolean hasHomePages(String column) {
        List<Website> sites = websites(column);
        return hasAddresses(column)
                && ColumnNames.mayBeWebsite(column)
                && !isOneSite(column)
                && 2 * sites.stream().filter(site -> !site.key().contains("/")).count() > sites.size();
    }

    private boolean isOneSite(String column) {
        List<Website> sites = websites(column);
        return sites.size() > 2
                && 2 * sites.stream().map(Website::host).distinct().count() <= sites.size();
    }

    /** Whether it makes no difference which of these is taken. */
    private boolean areAlike(List<String> columns) {
        return columns.size() == 1
                || (!valuesOf(columns.get(0)).isEmpty()
                        && columns.stream().map(this::valuesOf).distinct().count() == 1);
    }

    private List<Website> websites(String column) {
        return websites.getOrDefault(column, List.of());
    }

    private double share(String column, Predicate<String> test) {
        List<Object> all = valuesOf(column);
        return all.stream().map(String::valueOf).filter(test).count() / Math.max(1.0, all.size());
    }

    private List<Object> valuesOf(String column) {
        return values.getOrDefault(column, List.of());
    }

    static String listed(Collection<String> names) {
        return names.stream().limit(MAX_LISTED).map(ColumnChoice::quoted).collect(joining(", "))
                + (names.size() > MAX_LISTED ? " and " + (names.size() - MAX_LISTED) + " more" : "");
    }

    static String quoted(String name) {
        return "\"" + UserText.shortened(name, 100) + "\"";
    }
}
