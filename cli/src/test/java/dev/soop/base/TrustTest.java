package dev.soop.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TrustTest {
    @ParameterizedTest
    @EnumSource
    void fileMayBeDerOrPemWithAByteOrderMarkButNotEmpty(Trust trust, @TempDir Path folder) throws Exception {
        TrustManagerFactory usual = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        usual.init((KeyStore) null);
        byte[] der = ((X509TrustManager) usual.getTrustManagers()[0]).getAcceptedIssuers()[0].getEncoded();
        String pem = "\uFEFF-----BEGIN CERTIFICATE-----\r\n"
                + Base64.getMimeEncoder().encodeToString(der) + "\r\n-----END CERTIFICATE-----\r\n";
        Path file = folder.resolve("ca");

        assertThat(trust.with(Files.write(file, der), "cacert")).isNotNull();
        assertThat(trust.with(Files.writeString(file, pem), "cacert")).isNotNull();
        assertThatThrownBy(() -> trust.with(Files.writeString(file, ""), "cacert"))
                .hasMessageContainingAll("cacert, " + file, "PEM file of certificates");
    }
}
