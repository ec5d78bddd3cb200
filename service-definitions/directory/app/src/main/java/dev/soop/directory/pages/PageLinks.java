package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.Website;
import java.net.URLEncoder;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The only addresses that a page links or redirects to. */
final class PageLinks {
    private static final Pattern PAGE =
            Pattern.compile("/(review|startups(/[\\w-]{1,64}){0,2})?(\\?[\\w.%=&+*-]{0,6000})?");

    private PageLinks() {}

    /** The address if it is one of these pages, and else the first page. */
    static String local(String address) {
        return PAGE.matcher(address).matches() ? address : "/";
    }

    /** Adds a parameter, unless it is empty. */
    static String with(String address, String name, String value) {
        return value.isEmpty()
                ? address
                : address + (address.contains("?") ? "&" : "?") + name + "=" + URLEncoder.encode(value, UTF_8);
    }

    static String entry(StartupId id) {
        return "/startups/" + URLEncoder.encode(id.text(), UTF_8);
    }

    /** Null unless it is a website. It is checked again, since not all that is stored came through this app. */
    static @Nullable String website(String text) {
        Website checked = Website.orNull(text);
        return checked == null ? null : hasScheme(checked.text()) ? checked.text() : "https://" + checked.text();
    }

    static boolean hasScheme(String text) {
        String lower = text.toLowerCase(Locale.ROOT);
        return lower.startsWith("http://") || lower.startsWith("https://");
    }
}
