package dev.soop.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing here makes a connection. */
class HttpProxyTest {
    @ParameterizedTest
    @CsvSource({
        "proxy.test, proxy.test, 80, ''",
        "HTTP://proxy.test:65535/, proxy.test, 65535, ''",
        "my_proxy:3128, my_proxy, 3128, ''",
        "http://[::1]:3128, [::1], 3128, ''",
        "http://me:p%40ss@proxy.test:1, proxy.test, 1, Basic bWU6cEBzcw==",
        "me:p%40ss@my_proxy, my_proxy, 80, Basic bWU6cEBzcw=="
    })
    void usualSpellingsAreRead(String text, String host, int port, String header) {
        HttpProxy proxy = read(text);
        assertThat(proxy.address()).isEqualTo(InetSocketAddress.createUnresolved(host, port));
        assertThat(proxy.authorization().map(Secret::reveal).orElse("")).isEqualTo(header);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"socks5://me:hush@proxy.test", "me:hush@proxy.test:65536", "me:hu sh@proxy.test", "me:hush@"})
    void unusableValueIsNeverQuoted(String text) {
        assertThatThrownBy(() -> read(text)).hasMessage("https_proxy is wrong").hasNoCause();
    }

    private static HttpProxy read(String text) {
        Caller caller = new Caller(Map.of("HTTPS_PROXY", text, "all_proxy", "other.test"), Path.of("/"));
        return HttpProxy.to(URI.create("https://my_mirror.test"), caller, "is wrong", "https_proxy", "all_proxy")
                .orElseThrow();
    }
}
