package dev.soop.directory;

import static java.util.Objects.requireNonNull;

import java.util.Date;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** A startup as a MongoDB document. Free fields have a sub-document, so they can never overwrite a key. */
final class Stored {
    static final String ID = "_id";
    static final String NAME_KEY = "nameKey";
    static final String WEBSITE_KEY = "websiteKey";
    static final String DETAILS = "details";
    static final String CONFIRMED = "confirmed";
    static final String FORMAT_FIELD = "format";

    /** Format 2 adds the date and the {@link Parts} to format 1, and changes nothing that format 1 has. */
    static final int FORMAT = 2;

    private Stored() {}

    static Document document(Startup startup) {
        Document document = new Document(ID, startup.id().stored());
        document.putAll(content(startup));
        return document;
    }

    /** All but the id. */
    static Document content(Startup startup) {
        Document fields = identity(startup.name(), startup.website())
                .append(DETAILS, new Document(startup.details()))
                .append(FORMAT_FIELD, FORMAT);
        if (startup.confirmed() != null) {
            fields.append(CONFIRMED, Date.from(startup.confirmed()));
        }
        return fields;
    }

    /** Each text with its key and parts, so that they always change together. */
    static Document identity(@Nullable Name name, @Nullable Website website) {
        Document fields = new Document();
        if (name != null) {
            fields.append("name", name.text()).append(NAME_KEY, name.key());
            Parts.NAME.put(fields, name.key());
        }
        if (website != null) {
            fields.append("website", website.text()).append(WEBSITE_KEY, website.key());
            Parts.WEBSITE.put(fields, website.key());
        }
        return fields;
    }

    static Startup startup(Document document) {
        return new Startup(
                StartupId.fromStored(requireNonNull(document.get(ID))),
                new Name(document.get("name", ""), document.get(NAME_KEY, "")),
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
    static Document renameShadowed(Document details) {
        return details.containsKey(CONFIRMED)
                ? details.append(nameForShadowed(details), details.remove(CONFIRMED))
                : details;
    }
}
