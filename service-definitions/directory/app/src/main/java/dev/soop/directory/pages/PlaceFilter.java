package dev.soop.directory.pages;

import dev.soop.directory.entry.Place;
import dev.soop.directory.store.PlaceCounts;
import dev.soop.directory.store.SearchFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The links above a list that narrow it to a country or a city, and that widen it again. */
record PlaceFilter(String label, List<PlaceLink> links) {
    static final int SHOWN = 8;
    private static final int MAX_LINKS = 250;

    /** @param count negative if unknown */
    record PlaceLink(String name, long count, String address, boolean chosen) {}

    /** @param counted whether the table is this search's; otherwise it only supplies the names */
    static List<PlaceFilter> of(SearchFilter search, PlaceCounts.PlaceTable table, boolean counted) {
        Place place = search.place();
        Place country = new Place("", "", place.country(), place.countryKey());
        // Another country has other cities.
        PlaceFilter countries = of(
                "Country",
                table.countries(Place.ANYWHERE),
                counted,
                chosen(place.countryKey(), place.country(), () -> table.countries(country)),
                name -> address(search.text(), "", name));
        PlaceFilter cities = of(
                "City",
                table.cities(country),
                counted,
                chosen(place.cityKey(), place.city(), () -> table.cities(place)),
                name -> address(search.text(), name, place.country()));
        return Stream.of(countries, cities)
                .filter(filter -> !filter.links.isEmpty())
                .toList();
    }

    static String address(String text, String city, String country) {
        return PageLinks.with(PageLinks.with(PageLinks.with("/startups", "q", text), "country", country), "city", city);
    }

    /** In the spelling of the lists. */
    private static Optional<PlaceCounts.PlaceCount> chosen(
            String key, String typed, Supplier<List<PlaceCounts.PlaceCount>> found) {
        return key.isEmpty()
                ? Optional.empty()
                : Optional.of(found.get().stream().findFirst().orElse(new PlaceCounts.PlaceCount(typed, 0)));
    }

    private static PlaceFilter of(
            String label,
            List<PlaceCounts.PlaceCount> counts,
            boolean counted,
            Optional<PlaceCounts.PlaceCount> chosen,
            UnaryOperator<String> address) {
        List<PlaceLink> links = new ArrayList<>();
        chosen.ifPresent(
                place -> links.add(new PlaceLink(place.name(), counted ? place.count() : -1, address.apply(""), true)));
        counts.stream()
                .filter(place -> !chosen.equals(Optional.of(place)))
                .limit(MAX_LINKS)
                .forEach(place -> links.add(
                        new PlaceLink(place.name(), counted ? place.count() : -1, address.apply(place.name()), false)));
        return new PlaceFilter(label, links);
    }
}
