package dev.soop.directory.store;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.Projections;
import dev.soop.directory.entry.ContactAddress;
import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.StartupName;
import dev.soop.directory.entry.Website;
import dev.soop.directory.entry.WebsiteCheck;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** A startup as a MongoDB document. Free fields have a sub-document, so they can never overwrite a key. */
@API(status = API.Status.INTERNAL)
public final class StartupBson {
    public static final String ID = "_id";
    public static final String NAME_KEY = "nameKey";
    public static final String WEBSITE_KEY = "websiteKey";
    public static final String DETAILS = "details";
    public static final String CONFIRMED = "confirmed";
    public static final String FORMAT_FIELD = "format";

    public static final String CONTACT = "contact";
    public static final String REMINDER = "reminder";
    public static final String CHECK = "check";
    public static final String CHECKED = CHECK + ".at";

    static final String PLACE = "place";
    static final String CITY_KEY = PLACE + ".cityKey";
    static final String COUNTRY_KEY = PLACE + ".countryKey";

    /** Format 3 changes nothing that older releases read, but has other fields for search. */
    public static final int FORMAT = 3;

    /** What format 2 searched by. Without these, its release still finds an entry, only slowly. */
    static final List<String> OLD_SEARCH = List.of("nameParts", "namePartsOf", "websiteParts", "websitePartsOf");

    /** The projection for {@link #startup}. */
    public static final Bson SHOWN =
            Projections.include("name", NAME_KEY, "website", WEBSITE_KEY, DETAILS, CONFIRMED, CHECK);

    private StartupBson() {}

    public static Document document(Startup startup) {
        Document document = new Document(ID, startup.id().stored());
        document.putAll(content(startup));
        return document;
    }

    /** All but the id. */
    private static Document content(Startup startup) {
        Document fields = new Document("name", startup.name().text())
                .append(NAME_KEY, startup.name().key())
                .append("website", startup.website().text())
                .append(WEBSITE_KEY, startup.website().key())
                .append(DETAILS, new Document(startup.details()));
        fields.putAll(derived(startup));
        if (startup.confirmed() != null) {
            fields.append(CONFIRMED, Date.from(startup.confirmed()));
        }
        if (startup.contact() != null && !startup.contact().equals(ContactAddress.NONE)) {
            fields.append(CONTACT, startup.contact());
        }
        return fields;
    }

    /** What is worked out from the other fields, and so changes together with them. */
    static Document derived(Startup startup) {
        String text = SearchParts.text(startup.name(), startup.website());
        return new Document(SearchParts.TEXT, text)
                .append(SearchParts.FIELD, SearchParts.of(text))
                .append(PLACE, place(Place.of(startup.details())))
                .append(FORMAT_FIELD, FORMAT);
    }

    static Document place(Place place) {
        return new Document("city", place.city())
                .append("cityKey", place.cityKey())
                .append("country", place.country())
                .append("countryKey", place.countryKey());
    }

    /** The update that turns a stored entry, which has that website, into this one. */
    public static Document change(Startup startup, String storedWebsiteKey) {
        Document unset = new Document();
        OLD_SEARCH.forEach(field -> unset.append(field, ""));
        if (!startup.website().key().equals(storedWebsiteKey)) {
            unset.append(CHECK, "");
        }
        if (ContactAddress.NONE.equals(startup.contact())) {
            unset.append(CONTACT, "").append(REMINDER, "");
        }
        return new Document("$set", content(startup)).append("$unset", unset);
    }

    /** It names its website, since an older release changes that and leaves this. */
    public static Document check(WebsiteCheck check, Website of) {
        Document fields = new Document("of", of.key())
                .append("status", check.status().label)
                .append("at", Date.from(check.checked()))
                .append("movedTo", check.movedTo())
                .append("since", check.failingSince() == null ? null : Date.from(check.failingSince()))
                .append("failures", check.failures())
                .append("reason", check.reason());
        fields.values().removeIf(Objects::isNull);
        return fields;
    }

    private static @Nullable WebsiteCheck check(Document entry) {
        if (!(entry.get(CHECK) instanceof Document check)
                || !check.get("of", "").equals(entry.get(WEBSITE_KEY))) {
            return null;
        }
        return new WebsiteCheck(
                WebsiteCheck.SiteStatus.valueOf(check.getString("status").toUpperCase(Locale.ROOT)),
                check.getDate("at").toInstant(),
                check.getString("movedTo"),
                check.get("since") instanceof Date since ? since.toInstant() : null,
                check.getInteger("failures", 0),
                check.getString("reason"));
    }

    public static Startup startup(Document document) {
        return new Startup(
                new StartupId(requireNonNull(document.get(ID)).toString()),
                new StartupName(document.get("name", ""), document.get(NAME_KEY, "")),
                new Website(document.get("website", ""), document.get(WEBSITE_KEY, "")),
                renameShadowed(new Document(document.get(DETAILS, new Document()))),
                document.get(CONFIRMED) instanceof Date date ? date.toInstant() : null,
                null,
                check(document));
    }

    /** Format 1 allowed a free field with the name that the date has now. This is where its value goes. */
    private static String nameForShadowed(Document details) {
        String name = CONFIRMED + "_old";
        for (int n = 2; details.containsKey(name); n++) {
            name = CONFIRMED + "_old_" + n;
        }
        return name;
    }

    /** Changes and returns the free fields. */
    public static Document renameShadowed(Document details) {
        return details.containsKey(CONFIRMED)
                ? details.append(nameForShadowed(details), details.remove(CONFIRMED))
                : details;
    }
}
