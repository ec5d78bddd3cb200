package dev.soop.directory.entry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StartupNameTest {
    @ParameterizedTest
    @CsvSource({
        "Acme, '  ACME '", "Acme Labs, acme \u00A0labs", "Café, CAFE\u0301", "Straße, STRASSE", "STRAẞE, strasse",
        "Οδός, ΟΔΌΣ", "İstanbul, istanbul", "Acme, Ａｃｍｅ", "Acme, Ac\u200Bme", "ﬁx, FIX"
    })
    void namesThatReadAlikeHaveOneKey(String one, String other) {
        assertThat(StartupName.parse(one).key())
                .isEqualTo(StartupName.parse(other).key());
    }

    @ParameterizedTest
    @CsvSource({"Café, Cafe", "Acme Labs, AcmeLabs", "C, C++"})
    void accentsSpacesAndSignsTellNamesApart(String one, String other) {
        assertThat(StartupName.parse(one).key())
                .isNotEqualTo(StartupName.parse(other).key());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " \u00A0", "\u200D", "a\nb", "a\0b", "a\uDC00"})
    void blankOrBrokenNamesAreRefused(String name) {
        assertThatThrownBy(() -> StartupName.parse(name))
                .isInstanceOf(RequestError.class)
                .hasMessageStartingWith("name ");
    }

    @Test
    void everyCharacterHasTheKeyOfItsOtherCasesAndForms() {
        List<String> differing = IntStream.range(0, 0x20000)
                .mapToObj(Character::toString)
                .filter(text -> Stream.of(
                                text.toUpperCase(Locale.ROOT),
                                text.toLowerCase(Locale.ROOT),
                                Normalizer.normalize(text, Normalizer.Form.NFD),
                                UserText.fold(text))
                        .filter(other -> !other.equals(text))
                        .anyMatch(other -> !UserText.fold(other).equals(UserText.fold(text))))
                .toList();
        assertThat(differing).isEmpty();
    }
}
