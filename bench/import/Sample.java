package dev.soop.directory.transfer;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Made-up startups, the same on every run and in no order that an index would favour. */
final class Sample {
    static final List<String> FREE_FIELDS = List.of("city", "country", "founded", "hiring", "tags", "pitch");

    private static final String[] SYLLABLES =
            ("ba be bo ca co cu da de di fa fi flo ga gra hu ja ka ki la le lo lu ma me mi mo na ne no nu pa pi"
                            + " pro qua ra re ri ro sa se so sta ta te ti tra va ve vi zo")
                    .split(" ");
    private static final String[] KINDS = {"", " Labs", " Systems", " Health", " Robotics", " AI", " Café", " GmbH"};
    private static final String[] DOMAINS = {".example", ".example.com", ".test", ".example.org/about"};
    private static final String[] CITIES = {"Oslo", "Zürich", "São Paulo", "Austin", "Nairobi", "Kraków", "Pune"};
    private static final String[] COUNTRIES = {"Norway", "CH", "Brazil", "USA", "Kenya", "Poland", "India"};
    private static final String[] TRADES = {"payments", "logistics", "climate", "security", "farming", "education"};
    private static final Instant LATEST = Instant.parse("2026-01-01T00:00:00Z");

    private Sample() {}

    static Map<String, Object> entry(int number) {
        SplittableRandom random = new SplittableRandom(number);
        // Multiplying by a prime shuffles the numbers below 50^4 and repeats none.
        long code = number * 2_654_435_761L % 6_250_000;
        StringBuilder word = new StringBuilder();
        for (int place = 0; place < 4; place++, code /= SYLLABLES.length) {
            word.append(SYLLABLES[(int) (code % SYLLABLES.length)]);
        }
        Map<String, Object> entry = new LinkedHashMap<>();
        // One name in twenty starts with a word that comes late in the order.
        String first = number % 20 == 7 ? "Yonder " : "";
        entry.put("name", first + Character.toUpperCase(word.charAt(0)) + word.substring(1) + any(random, KINDS));
        int place = random.nextInt(CITIES.length);
        // So that a text is common, and a place is, but they never meet.
        entry.put("website", "https://www." + word + (place == 0 ? ".no.example" : any(random, DOMAINS)));
        entry.put("confirmed", LATEST.minusSeconds(random.nextInt(60_000_000)).toString());
        entry.put("city", CITIES[place]);
        entry.put("country", COUNTRIES[place]);
        entry.put("founded", 2000 + random.nextInt(26));
        entry.put("hiring", random.nextBoolean());
        entry.put("tags", List.of(any(random, TRADES), any(random, TRADES)));
        entry.put("pitch", "Software for " + any(random, TRADES) + ", made for teams of " + random.nextInt(2, 500));
        return entry;
    }

    private static String any(SplittableRandom random, String[] choices) {
        return choices[random.nextInt(choices.length)];
    }
}
