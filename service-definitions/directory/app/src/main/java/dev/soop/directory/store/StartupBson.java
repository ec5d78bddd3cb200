package dev.soop.directory.store;

import static java.util.Objects.requireNonNull;

import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.StartupName;
import dev.soop.directory.entry.Website;
import java.util.Date;
import org.apiguardian.api.API;
import org.bson.Document;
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

    /** Format 2 adds the date and the {@link SearchSuffixes} to format 1, and changes nothing that format 1 has. */
    public static final int FORMAT = 2;

    private StartupBson() {}

    public static Document document(Startup startup) {
        Document document = new Document(ID, startup.id().stored());
        document.putAll(content(startup));
        return document;
    }

    /** All but the id. */
    public static Document content(Startup startup) {
        Document fields = identity(startup.name(), startup.website())
                .append(DETAILS, new Document(startup.details()))
                .append(FORMAT_FIELD, FORMAT);
        if (startup.confirmed() != null) {
            fields.append(CONFIRMED, Date.from(startup.confirmed()));
        }
        return fields;
    }

    /** Each text with its key and parts, so that they always change together. */
    static Document identity(@Nullable StartupName name, @Nullable Website website) {
        Document fields = new Document();
        if (name != null) {
            fields.append("name", name.text()).append(NAME_KEY, name.key());
            SearchSuffixes.NAME.put(fields, name.key());
        }
        if (website != null) {
            fields.append("website", website.text()).append(WEBSITE_KEY, website.key());
            SearchSuffixes.WEBSITE.put(fields, website.key());
        }
        return fields;
    }

    public static Startup startup(Document document) {
        return new Startup(
                new StartupId(requireNonNull(document.get(ID)).toString()),
                new StartupName(document.get("name", ""), document.get(NAME_KEY, "")),
                new Website(document.get("website", ""), document.get(WEBSITE_KEY, "")),
                renameShadowed(new Document(document.get(DETAILS, new Document()))),
                document.get(CONFIRMED) instanceof Date date ? date.toInstant() : null);
    }

    /** Format 1 allowed a free field with the name that the date has now. This is where its value goes. */
    static String nameForShadowed(Document details) {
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
