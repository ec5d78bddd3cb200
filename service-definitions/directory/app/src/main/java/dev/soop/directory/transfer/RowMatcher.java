package dev.soop.directory.transfer;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.store.UniqueField;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Decides what becomes of each row, given the entries that have its id, website or name. It follows the changes of the
 * rows before, so it gives the same answers whether or not those are written.
 */
final class RowMatcher {
    private static final String FREE = "";
    private static final int MAX_WARNINGS = 1000;

    /** An entry, by what tells it from the others. None of these holds a line break. */
    record Holder(String id, String name, String nameKey, String website, String websiteKey, String confirmed) {
        static Holder of(Startup startup) {
            return new Holder(
                    startup.id().text(),
                    startup.name().text(),
                    startup.name().key(),
                    startup.website().text(),
                    startup.website().key(),
                    String.valueOf(startup.confirmed()));
        }

        static Holder decode(String text) {
            String[] parts = text.split("\n", -1);
            return new Holder(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
        }

        String encode() {
            return String.join("\n", id, name, nameKey, website, websiteKey, confirmed);
        }

        String key(UniqueField field) {
            return switch (field) {
                case ID -> "i" + id;
                case WEBSITE -> "w" + websiteKey;
                case NAME -> "n" + nameKey;
            };
        }
    }

    /**
     * @param entry the row, under the id that it gets
     * @param met the entry that it replaces or that refuses it; null if it is new
     * @param taken the field for which it is refused
     */
    record Match(
            Startup entry, @Nullable Holder met, @Nullable UniqueField taken) {}

    private final Map<String, String> holders;
    private final List<String> replaced = new ArrayList<>();
    private long replacedCount;
    private long foreignIds;
    private String firstForeignId = "";

    /** @param holders where to keep what is known; an id leads to its entry, and the other keys to the id */
    RowMatcher(Map<String, String> holders) {
        this.holders = holders;
    }

    /** For a batch that follows one which was written, since the database then knows best. */
    void forget() {
        holders.clear();
    }

    /** Learns of the stored entries that these rows could meet. */
    void load(MongoCollection<Document> collection, List<Startup> rows) {
        Bson any = Filters.or(
                Filters.in(
                        StartupBson.ID,
                        rows.stream().map(row -> row.id().stored()).toList()),
                Filters.in(
                        StartupBson.WEBSITE_KEY,
                        rows.stream().map(row -> row.website().key()).toList()),
                Filters.in(
                        StartupBson.NAME_KEY,
                        rows.stream().map(row -> row.name().key()).toList()));
        collection
                .find(any)
                .projection(Projections.include(
                        "name", StartupBson.NAME_KEY, "website", StartupBson.WEBSITE_KEY, StartupBson.CONFIRMED))
                .forEach(found -> {
                    Holder stored = Holder.of(StartupBson.startup(found));
                    if (!holders.containsKey(stored.key(UniqueField.ID))) {
                        remember(stored);
                    }
                });
    }

    @Nullable
    Holder holder(Startup row, UniqueField field) {
        String key = Holder.of(row).key(field);
        String found = holders.getOrDefault(key, FREE);
        return found.equals(FREE)
                ? null
                : Holder.decode(field == UniqueField.ID ? found : requireNonNull(holders.get("i" + found)));
    }

    Match insert(Startup row) {
        return take(row, null);
    }

    /** Lists number their rows alike, so an id alone does not make a row the entry that has it. */
    Match upsert(Startup row, boolean hasId, long line) {
        Holder mine = Holder.of(row);
        Holder byId = holder(row, UniqueField.ID);
        Holder bySite = holder(row, UniqueField.WEBSITE);
        Holder same = byId != null && isSame(byId, row)
                ? byId
                : bySite != null && (!hasId || bySite.nameKey.equals(mine.nameKey)) ? bySite : null;
        StartupId id = same != null ? new StartupId(same.id) : byId != null ? StartupId.generate() : row.id();
        Match match = take(row.withId(id), same);
        if (match.taken == null && byId != null && same == null) {
            noteForeignId("were added under new ids", mine, byId, line);
        }
        // An id made from the name is no second sign, so another website is always worth a word.
        boolean agrees = same == null
                || (same.websiteKey.equals(mine.websiteKey) && (hasId || same.nameKey.equals(mine.nameKey)));
        if (match.taken == null && same != null && !agrees && replacedCount++ < MAX_WARNINGS) {
            replaced.add("At line %d, \"%s\" (%s) replaced \"%s\" (%s), which has its %s."
                    .formatted(line, mine.name, mine.website, same.name, same.website, hasId ? "id" : "website"));
        }
        return match;
    }

    /** A row that was refused for its id says more than that, if it is another company's. */
    void noteRefused(Startup row, Holder met, long line) {
        if (met.id.equals(row.id().text()) && !isSame(met, row)) {
            noteForeignId("were refused; id=none imports them under new ids", Holder.of(row), met, line);
        }
    }

    List<String> warnings() {
        List<String> all = new ArrayList<>();
        if (foreignIds > 0) {
            all.add("Rows with the id of another startup, " + foreignIds + " in all, " + firstForeignId);
        }
        all.addAll(replaced);
        if (replacedCount > replaced.size()) {
            all.add((replacedCount - replaced.size()) + " more rows replaced an entry with another name or website.");
        }
        return all;
    }

    private void noteForeignId(String outcome, Holder row, Holder met, long line) {
        if (foreignIds++ == 0) {
            firstForeignId = "%s. The first is \"%s\" at line %d, whose id %s belongs to \"%s\"."
                    .formatted(outcome, row.name, line, met.id, met.name);
        }
    }

    /** An edited export may change both name and website. It then still has a generated id, or the entry's exact time. */
    private static boolean isSame(Holder stored, Startup row) {
        Instant confirmed = row.confirmed();
        return stored.websiteKey.equals(row.website().key())
                || stored.nameKey.equals(row.name().key())
                || row.id().isGenerated()
                || (confirmed != null
                        && confirmed.toEpochMilli() % 60_000 != 0
                        && confirmed.toString().equals(stored.confirmed));
    }

    private Match take(Startup row, @Nullable Holder same) {
        for (UniqueField field : UniqueField.values()) {
            Holder other = holder(row, field);
            if (other != null && !other.equals(same)) {
                return new Match(row, other, field);
            }
        }
        if (same != null) {
            Stream.of(UniqueField.values()).forEach(field -> holders.put(same.key(field), FREE));
        }
        remember(Holder.of(row));
        return new Match(row, same, null);
    }

    private void remember(Holder holder) {
        for (UniqueField field : UniqueField.values()) {
            holders.put(holder.key(field), field == UniqueField.ID ? holder.encode() : holder.id);
        }
    }
}
