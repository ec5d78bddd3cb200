package dev.soop.directory.config;

import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** How to send mail. It is no record, since that would print the password. */
@API(status = API.Status.INTERNAL)
public final class MailSettings {
    private static final Map<String, Integer> PORTS = Map.of("starttls", 587, "tls", 465, "none", 25);

    public final String host;
    public final int port;
    public final String tls;
    public final InternetAddress from;
    public final String publicUrl;
    public final @Nullable String user;
    public final @Nullable String password;

    private MailSettings(AppSettings settings, String host) {
        this.host = host;
        tls = settings.stripped("SMTP_TLS").orElse("starttls");
        Integer usualPort = PORTS.get(tls);
        if (usualPort == null) {
            throw new FatalError("SMTP_TLS must be starttls, tls or none.");
        }
        port = settings.number("SMTP_PORT", usualPort, 65_535);
        try {
            InternetAddress sender =
                    new InternetAddress(settings.stripped("MAIL_FROM").orElse(""), true);
            from = new InternetAddress(sender.getAddress(), sender.getPersonal(), "UTF-8");
        } catch (AddressException | IOException e) {
            throw missing("MAIL_FROM (mailFrom) to an address, such as Startups <hello@example.com>");
        }
        publicUrl =
                settings.publicUrl().orElseThrow(() -> missing("PUBLIC_URL (publicUrl), which the links start with"));
        user = settings.stripped("SMTP_USER").orElse(null);
        password = user == null
                ? null
                : settings.value("SMTP_PASSWORD").orElseThrow(() -> missing("SMTP_PASSWORD (smtpPassword)"));
    }

    /** Empty if mail is off. */
    public static Optional<MailSettings> from(AppSettings settings) {
        return settings.stripped("SMTP_HOST").map(host -> new MailSettings(settings, host));
    }

    private static FatalError missing(String what) {
        return new FatalError("To send mail, also set " + what + ".");
    }
}
