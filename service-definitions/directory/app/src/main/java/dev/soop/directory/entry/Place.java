package dev.soop.directory.entry;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apiguardian.api.API;

/**
 * Where a startup is, as its free fields say. Each part is empty if unknown.
 *
 * @param cityKey what a filter compares: the city without case or accents
 * @param countryKey the ISO code of a known country, and otherwise as for a city
 */
@API(status = API.Status.INTERNAL)
public record Place(String city, String cityKey, String country, String countryKey) {
    public static final Place ANYWHERE = new Place("", "", "", "");

    private static final int MAX_LENGTH = 100;
    private static final Set<String> CITY = Set.of(
            "city town municipality commune ville stadt ort ciudad cidade citta plaats stad miasto sehir".split(" "));
    private static final Set<String> COUNTRY = Set.of("country pays land pais paese kraj ulke".split(" "));
    private static final Set<String> LOCATION =
            Set.of("location locations hq headquarter headquarters standort localisation ubicacion localizacao sede"
                    .split(" "));
    /** A field with one of these is about something else than the company's own place. */
    private static final Set<String> OTHER =
            Set.of("founder founders ceo investor investors birth id url flag phone state region type tier".split(" "));

    /** From the fields that are called city and country, or else from a location such as "Oslo, Norway". */
    public static Place of(Map<String, Object> details) {
        List<Set<String>> kinds = List.of(CITY, COUNTRY, LOCATION);
        String[] found = {"", "", ""};
        int[] fewestWords = {Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE};
        details.forEach((field, value) -> {
            Object first = value instanceof List<?> items && !items.isEmpty() ? items.get(0) : value;
            if (first instanceof String text && text.length() <= MAX_LENGTH) {
                List<String> words = UserText.words(field);
                for (int kind = 0; kind < found.length; kind++) {
                    if (words.size() < fewestWords[kind]
                            && !Collections.disjoint(kinds.get(kind), words)
                            && Collections.disjoint(OTHER, words)
                            && isName(text)) {
                        found[kind] = text;
                        fewestWords[kind] = words.size();
                        break;
                    }
                }
            }
        });
        String[] parts = (found[0].isEmpty() ? found[2] : found[0]).split(";", -1)[0].split(",", -1);
        String last = "";
        for (int at = found[0].isEmpty() ? 0 : 1; at < parts.length && found[1].isEmpty(); at++) {
            last = isName(parts[at]) && Countries.endsAnAddress(parts[at]) ? parts[at] : last;
        }
        // A location may be only a country, or start with a street.
        boolean hasCity = !found[0].isEmpty()
                || (!(!parts[0].isEmpty() && Countries.endsAnAddress(parts[0]))
                        && parts[0].chars().noneMatch(Character::isDigit));
        return named(hasCity ? parts[0] : "", found[1].isEmpty() ? last : found[1]);
    }

    /** As a filter names it. */
    public static Place named(String city, String country) {
        String code = country.isBlank() ? null : Countries.code(country);
        return new Place(
                UserText.trim(city),
                UserText.unaccented(city),
                code == null ? UserText.trim(country) : Countries.name(code),
                code == null ? UserText.unaccented(country) : code);
    }

    public boolean isKnown() {
        return !cityKey.isEmpty() || !countryKey.isEmpty();
    }

    private static boolean isName(String text) {
        return text.codePoints().anyMatch(Character::isLetter) && !text.equalsIgnoreCase("n/a") && !text.contains("{");
    }
}
