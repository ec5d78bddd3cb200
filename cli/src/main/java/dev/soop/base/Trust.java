package dev.soop.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** Whom TLS trusts once a private CA is named. */
public enum Trust {
    PRIVATE_ONLY,
    PRIVATE_AND_PUBLIC;

    private static final String BYTE_ORDER_MARK = "\357\273\277";

    /** @param setting what named the file, for the error */
    public SSLContext with(Path pem, String setting) {
        try {
            List<Certificate> all = read(pem);
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            if (this == PRIVATE_AND_PUBLIC) {
                trust.init((KeyStore) null);
                Stream.of(trust.getTrustManagers())
                        .forEach(usual -> all.addAll(List.of(((X509TrustManager) usual).getAcceptedIssuers())));
            }
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (int i = 0; i < all.size(); i++) {
                store.setCertificateEntry(Integer.toString(i), all.get(i));
            }
            trust.init(store);
            SSLContext tls = SSLContext.getInstance("TLS");
            tls.init(null, trust.getTrustManagers(), null);
            return tls;
        } catch (IOException | GeneralSecurityException e) {
            throw Failure.badInput(
                    setting + ", " + pem + ", must be a PEM file of certificates: " + Failure.describe(e));
        }
    }

    private static List<Certificate> read(Path pem) throws IOException, CertificateException {
        // Latin-1 keeps every byte, so a certificate in DER passes too.
        String text = Files.readString(pem, ISO_8859_1).replace(BYTE_ORDER_MARK + "-----", "-----");
        List<Certificate> all = new ArrayList<>(CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(text.getBytes(ISO_8859_1))));
        if (all.isEmpty()) {
            throw new CertificateException("it is empty");
        }
        return all;
    }
}
