package dev.soop.directory.entry;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlaceTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            city                | São Paulo                       | sao paulo     |
            Headquarters (City) | Oslo                            | oslo          |
            hqCity              | Oslo, Norway                    | oslo          | NO
            city                | Singapore                       | singapore     |
            Pays                | Allemagne                       |               | DE
            country_code        | usa                             |               | US
            country             | U.K.                            |               | GB
            country             | Atlantis                        |               | atlantis
            location            | San Francisco, CA               | san francisco |
            location            | Atlanta, Georgia                | atlanta       |
            location            | Dublin, Dublin, Ireland, Europe | dublin        | IE
            location            | New Zealand                     |               | NZ
            location            | 12 High St, Leeds, UK           |               | GB
            HQ                  | N/A                             |               |
            founder city        | Oslo                            |               |
            capacity            | Oslo                            |               |
            """)
    void aPlaceIsReadFromWhateverTheFieldIsCalled(String field, String value, String city, String country) {
        Place place = Place.of(Map.of(field, value));
        assertThat(List.of(place.cityKey(), place.countryKey()))
                .containsExactly(Objects.toString(city, ""), Objects.toString(country, ""));
    }

    @Test
    void everyCountryIsFoundByTheNameThatIsShownForIt() {
        for (String code : Locale.getISOCountries()) {
            assertThat(Place.named("", Place.named("", code).country()).countryKey())
                    .isEqualTo(code);
        }
    }
}
