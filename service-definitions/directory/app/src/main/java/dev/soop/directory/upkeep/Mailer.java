package dev.soop.directory.upkeep;

import dev.soop.directory.config.FatalError;
import dev.soop.directory.config.MailSettings;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.URLName;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.URI;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;

/** One connection to the SMTP server. No failure quotes the server, which may repeat an address or a login. */
final class Mailer implements AutoCloseable {
    private static final String TIMEOUT_MS = "30000";

    private final MailSettings settings;

    private final Session session;
    private final SMTPTransport transport;

    Mailer(MailSettings settings) {
        this.settings = settings;

        Properties options = new Properties();
        Stream.of("connectiontimeout", "timeout", "writetimeout")
                .forEach(limit -> options.put("mail.smtp." + limit, TIMEOUT_MS));
        options.put("mail.from", settings.from.getAddress());
        options.put(
                "mail.smtp.localhost",
                URI.create(settings.publicUrl.replace('_', '-')).getHost());
        options.put("mail.smtp.ssl.enable", String.valueOf(settings.tls.equals("tls")));
        options.put("mail.smtp.starttls.required", String.valueOf(settings.tls.equals("starttls")));
        options.put("mail.smtp.ssl.checkserveridentity", "true");
        session = Session.getInstance(options);
        transport = new SMTPTransport(session, new URLName("smtp", null, -1, null, null, null));
    }

    /** Before a mail is counted as sent, so that a server which is away or has hung up costs none. */
    void connect() {
        String server = "The mail server " + settings.host + ":" + settings.port;
        try {
            if (!transport.isConnected()) {
                transport.connect(settings.host, settings.port, settings.user, settings.password);
            }
        } catch (AuthenticationFailedException e) {
            throw new FatalError(server + " refuses the login: check smtpUser and smtpPassword.");
        } catch (MessagingException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw new FatalError(server + " cannot be used with smtpTls " + settings.tls + " (" + cause.getMessage()
                    + "). Check smtpHost, smtpPort and smtpTls.");
        }
    }

    /** Returns SMTP's code: 250 if the server took it, and 0 if it is unknown whether it did. */
    int send(String to, String subject, String text) {
        try {
            MimeMessage mail = new MimeMessage(session);
            InternetAddress recipient = new InternetAddress();
            recipient.setAddress(to);
            mail.setFrom(settings.from);
            mail.setRecipient(Message.RecipientType.TO, recipient);
            mail.setSubject(subject, "UTF-8");
            mail.setHeader("Auto-Submitted", "auto-generated");
            mail.setText(text, "UTF-8");
            transport.sendMessage(mail, mail.getAllRecipients());
            return 250;
        } catch (SMTPSendFailedException e) {
            if (e.getCommand().startsWith("MAIL") && e.getReturnCode() >= 500) {
                throw new FatalError("The mail server refuses the sender with code " + e.getReturnCode()
                        + ": check mailFrom and smtpUser.");
            }
            // Only after the whole text has gone can a mail be on its way without an answer.
            return e.getReturnCode() > 0 ? e.getReturnCode() : e.getCommand().equals(".") ? 0 : 421;
        } catch (MessagingException e) {
            return e.getNextException() instanceof SMTPAddressFailedException refused ? refused.getReturnCode() : 0;
        }
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(() -> {
            try {
                transport.close();
            } catch (MessagingException e) {
                throw new IOException(e);
            }
        });
    }
}
