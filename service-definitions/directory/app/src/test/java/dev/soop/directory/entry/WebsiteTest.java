package dev.soop.directory.entry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.IDN;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebsiteTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTPS://www.Example.com/               | example.com
            http://example.com:80                  | example.com
            https://example.com:0443/#team         | example.com
            example.com:/?                         | example.com
            WWW.example.com.//                     | example.com
            '\u00A0example.com\u200B '             | example.com
            ｗｗｗ．Ｅｘａｍｐｌｅ。com            | example.com
            example.com:8080/                      | example.com:8080
            www.com                                | www.com
            www2.example.com                       | www2.example.com
            blog.example.com                       | blog.example.com
            example.com/Team/                      | example.com/Team
            example.com/a/./b/%2e%2E/%7ec          | example.com/a/~c
            example.com/a%2fb                      | example.com/a%2Fb
            example.com/100%                       | example.com/100%25
            example.com/@ada                       | example.com/@ada
            example.com/?to=http://a.example       | example.com?to=http://a.example
            example.com/cafe\u0301                 | example.com/caf%C3%A9
            example.com/caf%c3%a9                  | example.com/caf%C3%A9
            https://BÜCHER.example                 | xn--bcher-kva.example
            bu\u0308cher.example                   | xn--bcher-kva.example
            XN--BCHER-KVA.example                  | xn--bcher-kva.example
            Faß.de                                 | xn--fa-hia.de
            βόλος.com                              | xn--nxasmm1c.com
            """)
    void everySpellingOfAWebsiteHasOneKey(String typed, String key) {
        assertThat(Website.parse(typed).key()).isEqualTo(key);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " ",
                ".",
                "example",
                "https://",
                "https:///path",
                "//example.com",
                "http:/example.com",
                "ftp://example.com",
                "javascript:alert(1)",
                "javascript://example.com/%0Aalert(1)",
                "data:text/html,x",
                "mailto:ada@example.com",
                "ada@example.com",
                "https://example.com@other.example",
                "https://example.com\\other.example",
                "exa mple.com",
                "example..com",
                ".example.com",
                "-example.com",
                "example.com:0",
                "example.com:65536",
                "example.com:http",
                "127.0.0.1",
                "0x7f.0x1",
                "http://[::1]/",
                "example.com/\"><b>",
                "example.com/a\nb",
                "example.com／x",
                "example.com/\uD800"
            })
    void whatIsNoHttpAddressIsRefused(String typed) {
        assertThatThrownBy(() -> Website.parse(typed))
                .isInstanceOf(RequestError.class)
                .hasMessageStartingWith("website ");
    }

    @Property(seed = "1", tries = 3000)
    void anyTextIsRefusedOrHasAKeyThatIsItsOwnKey(@ForAll("addresses") String typed) {
        String key;
        try {
            key = Website.parse(typed).key();
        } catch (RequestError e) {
            assertThat(e.errors()).containsOnlyKeys("website");
            return;
        }
        assertThat(key).matches("[!-~]+");
        assertThat(Website.parse(key).key()).isEqualTo(key);
        assertThat(Website.parse("HTTP://www." + key).key()).isEqualTo(key);
    }

    @Provide
    Arbitrary<String> addresses() {
        return Arbitraries.of(
                        "www.", "a", "É", "ß", "ς", "․", "。", ".", ".com", "/", "..", "%", "%2e", "2f", "?", "#", ":",
                        "443", "-")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts))
                .flatMap(part -> Arbitraries.of(part, part + ".com", "example.com" + part, "example.com/" + part));
    }

    @Property(seed = "1", tries = 500)
    void punycodeAgreesWithTheJdk(@ForAll("labels") String label) {
        assertThat("xn--" + Punycode.encode(label.codePoints().toArray())).isEqualTo(IDN.toASCII(label));
    }

    @Provide
    Arbitrary<String> labels() {
        return Arbitraries.strings().withChars("abz09éüяжλ日本語한").ofMaxLength(12).map(label -> label + "ñ");
    }
}
