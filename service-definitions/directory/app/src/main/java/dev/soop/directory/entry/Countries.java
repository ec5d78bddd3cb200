package dev.soop.directory.entry;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The spellings of each country, so that NO, NOR, Norway and Norge are one place. */
final class Countries {
    private static final Map<String, String> BY_CODE = new HashMap<>();
    private static final Map<String, String> BY_NAME = new HashMap<>();
    private static final Map<String, String> ENGLISH = new HashMap<>();

    /** Everyday names, and those that only some versions of Java know. */
    private static final String OTHER_NAMES = """
            US us|usa|united states of america
            GB uk|great britain|england|scotland|wales|northern ireland
            AE uae
            NL the netherlands|holland
            CZ czechia|czech republic
            TR turkey|turkiye
            KR korea|republic of korea|korea, republic of|korea, south
            RU russian federation
            HK hong kong
            VN viet nam
            CI ivory coast
            MM myanmar|burma
            JP 日本
            CN 中国
            """;

    static {
        List<Locale> languages = Stream.of("en", "de", "fr", "es", "pt", "it", "nl", "nb", "sv", "da", "fi", "pl")
                .map(Locale::forLanguageTag)
                .toList();
        for (Locale language : languages) {
            for (String code : Locale.getISOCountries()) {
                Locale country = new Locale.Builder().setRegion(code).build();
                BY_CODE.put(key(code), code);
                BY_CODE.put(key(country.getISO3Country()), code);
                BY_NAME.putIfAbsent(key(country.getDisplayCountry(language)), code);
                ENGLISH.putIfAbsent(code, country.getDisplayCountry(language));
            }
        }
        ENGLISH.put("HK", "Hong Kong");
        OTHER_NAMES.lines().forEach(line -> {
            for (String name : line.substring(3).split("\\|")) {
                BY_NAME.put(key(name), line.substring(0, 2));
            }
        });
    }

    private Countries() {}

    /** Its ISO code; null for text that is no country's name or code. */
    static @Nullable String code(String text) {
        String key = key(text);
        return BY_CODE.getOrDefault(key, BY_NAME.get(key));
    }

    /** At the end of an address, CA and Georgia are more often states. */
    static boolean endsAnAddress(String text) {
        String code = BY_NAME.get(key(text));
        return code != null && !code.equals("GE");
    }

    static String name(String code) {
        return ENGLISH.getOrDefault(code, code);
    }

    private static String key(String text) {
        return UserText.unaccented(text).replace(".", "").replace(" & ", " and ");
    }
}
