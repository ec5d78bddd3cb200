package dev.soop.directory.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.subethamail.smtp.RejectException;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;
import org.subethamail.smtp.server.SMTPServer;

/** A real SMTP server on loopback. It refuses a recipient whose address starts with a code, as 451@a.example. */
public final class MailServer implements AutoCloseable {
    final List<MimeMessage> mails = new CopyOnWriteArrayList<>();
    volatile boolean refusing = true;
    private final SMTPServer server = SMTPServer.port(0)
            .bindAddress(InetAddress.getLoopbackAddress())
            .hostName("localhost")
            .authenticationHandlerFactory(new EasyAuthenticationHandlerFactory((user, password, context) -> {
                if (!password.equals("sesame")) {
                    throw new LoginFailedException();
                }
            }))
            .requireAuth()
            .messageHandler((context, from, to, data) -> {
                if (this.refusing && to.matches("[45][0-9]{2}@.*")) {
                    throw new RejectException(Integer.parseInt(to.substring(0, 3)), "Not for " + to);
                }
                mails.add(parse(data));
            })
            .build();

    public MailServer() {
        server.start();
    }

    public Map<String, String> settings() {
        return Map.of(
                "SMTP_HOST", "127.0.0.1",
                "SMTP_PORT", String.valueOf(server.getPortAllocated()),
                "SMTP_TLS", "none",
                "SMTP_USER", "directory",
                "SMTP_PASSWORD", "sesame",
                "MAIL_FROM", "Søk Startups <curator@directory.example>",
                "PUBLIC_URL", "https://directory.example/");
    }

    public List<String> texts() throws IOException, MessagingException {
        List<String> texts = new ArrayList<>();
        for (MimeMessage mail : mails) {
            texts.add(mail.getContent().toString());
        }
        return texts;
    }

    /** The path and query of the link in the last mail. */
    public String link() throws IOException, MessagingException {
        Matcher link = Pattern.compile("(?m)^https://directory\\.example(/contact/\\S+)")
                .matcher(texts().get(mails.size() - 1));
        assertThat(link.find()).isTrue();
        return link.group(1);
    }

    private static MimeMessage parse(byte[] data) {
        try {
            return new MimeMessage(null, new ByteArrayInputStream(data));
        } catch (MessagingException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        server.stop();
    }
}
