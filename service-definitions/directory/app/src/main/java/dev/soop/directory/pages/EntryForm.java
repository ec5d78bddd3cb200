package dev.soop.directory.pages;

import dev.soop.directory.entry.ContactAddress;
import dev.soop.directory.entry.FreeFields;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.store.StartupRevision;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The entry form as it was typed. Its errors are keyed by the inputs' names: {@code name}, {@code website}, {@code contact}, and {@code
 * field-N} or {@code value-N} for row N.
 *
 * @param version of the {@link StartupRevision} that the writer saw; empty for a new entry
 */
record EntryForm(String name, String website, ContactInput contact, List<FieldRow> rows, String version) {
    static final int MAX_ROWS = FreeFields.MAX_FIELDS + 10;
    static final EntryForm EMPTY = new EntryForm("", "", ContactInput.NONE, List.of(), "");

    /** @param typed a new address; the stored one is never shown */
    record ContactInput(String typed, boolean isStored, boolean removed) {
        static final ContactInput NONE = new ContactInput("", false, false);
    }

    static EntryForm of(StartupRevision revision) {
        Startup startup = revision.startup();
        List<FieldRow> rows = new ArrayList<>();
        startup.details().forEach((field, value) -> rows.add(FieldRow.of(field, value)));
        return new EntryForm(
                startup.name().text(),
                startup.website().text(),
                new ContactInput("", revision.hasContact(), false),
                rows,
                revision.version());
    }

    static EntryForm of(FormData form) {
        List<FieldRow> rows = new ArrayList<>();
        for (int row = 0; form.has("field-" + row); row++) {
            rows.add(new FieldRow(
                    form.text("field-" + row),
                    FieldRow.FieldType.named(form.text("kind-" + row)),
                    form.text("value-" + row),
                    form.has("remove-" + row)));
        }
        return new EntryForm(
                form.text("name"),
                form.text("website"),
                new ContactInput(form.text("contact"), form.has("has-contact"), form.has("remove-contact")),
                rows,
                form.text("version"));
    }

    EntryForm withBlankRows(int count) {
        List<FieldRow> more = new ArrayList<>(rows);
        while (more.size() < Math.min(rows.size() + count, MAX_ROWS)) {
            more.add(FieldRow.BLANK);
        }
        return new EntryForm(name, website, contact, more, version);
    }

    EntryForm basedOn(String otherVersion) {
        return new EntryForm(name, website, contact, rows, otherVersion);
    }

    EntryForm with(ContactInput other) {
        return new EntryForm(name, website, other, rows, version);
    }

    /** @param before the entry that this changes, or null for a new one */
    Startup startup(@Nullable Startup before) {
        Map<String, Object> stored = before == null ? Map.of() : before.details();
        Map<String, Object> fields = new LinkedHashMap<>(Map.of("name", name, "website", website));
        if (contact.removed() || !contact.typed().isBlank()) {
            fields.put(ContactAddress.FIELD, contact.typed());
        }
        Map<String, List<String>> errors = new HashMap<>();
        for (int at = 0; at < rows.size(); at++) {
            FieldRow row = rows.get(at);
            if (row.removed() || row.isBlank()) {
                continue;
            }
            String field = stored.containsKey(row.name()) ? row.name() : UserText.trim(row.name());
            String input = "field-" + at;
            try {
                checkName(field, fields);
                input = "value-" + at;
                Object value = row.value(stored);
                FreeFields.check(field, value);
                fields.put(field, value);
            } catch (RequestError e) {
                errors.put(input, e.firstMessages());
            }
        }
        try {
            Startup startup = StartupInput.startup(fields, before == null ? null : before.id());
            if (errors.isEmpty()) {
                return startup;
            }
        } catch (RequestError e) {
            e.errors()
                    .forEach((field, messages) ->
                            errors.put(field.equals(ContactAddress.FIELD) ? "contact" : field, messages));
        }
        throw new RequestError(422, errors);
    }

    /** Each error as a sentence, in the order of the form. One that belongs to no input has the key "form". */
    Map<String, String> sentences(RequestError error) {
        Map<String, String> subjects = new LinkedHashMap<>();
        subjects.put("name", "The name");
        subjects.put("website", "The website");
        subjects.put("contact", "The contact");
        for (int at = 0; at < rows.size(); at++) {
            String field = rows.get(at).name();
            String subject = field.isBlank() ? "Field " + (at + 1) : "“" + field + "”";
            subjects.put("field-" + at, subject);
            subjects.put("value-" + at, subject);
        }
        Map<String, List<String>> left = new LinkedHashMap<>(error.errors());
        Map<String, String> sentences = new LinkedHashMap<>();
        subjects.forEach((input, subject) -> {
            List<String> messages = left.remove(input);
            if (messages != null) {
                sentences.put(input, subject + " " + String.join(", and ", messages) + ".");
            }
        });
        left.forEach((field, messages) -> sentences.put(
                "form",
                "The " + (field.equals("body") ? "form" : field) + " " + String.join(", and ", messages) + "."));
        return sentences;
    }

    private static void checkName(String field, Map<String, Object> taken) {
        if (field.isEmpty()) {
            throw RequestError.invalid(field, "needs a name");
        }
        if (StartupInput.RESERVED.contains(field)) {
            throw RequestError.invalid(field, "is a field of every entry; choose another name");
        }
        if (taken.containsKey(field)) {
            throw RequestError.invalid(field, "is there twice");
        }
        FreeFields.check(field, null);
    }
}
