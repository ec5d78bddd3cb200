package dev.soop.definition.service;

import dev.soop.definition.SmokeTest;
import dev.soop.definition.Template;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the {@code mongodb} map of a smoke test. */
final class MongoCheckReader {
    private MongoCheckReader() {}

    static SmokeTest.Mongo read(String port, Value value, PendingTemplates pending) {
        Value check = value.withKeys(
                "database",
                "username",
                "password",
                "authSource",
                "collection",
                "unique",
                "insert",
                "ordered",
                "duplicates",
                "remaining");
        Map.of(
                        "username",
                        "password",
                        "password",
                        "username",
                        "authSource",
                        "username",
                        "unique",
                        "collection",
                        "ordered",
                        "insert",
                        "duplicates",
                        "insert",
                        "remaining",
                        "insert")
                .forEach((key, partner) -> {
                    if (check.get(key).given() && !check.get(partner).given()) {
                        check.get(key).rejectKey(key + " needs the key \"" + partner + "\" beside it.");
                    }
                });
        Template authSource = pending.template(check.get("authSource")).orElse(new Template("admin", check.position()));
        Optional<Template> password = pending.template(check.get("password"));
        Optional<SmokeTest.Login> login = pending.template(check.get("username"))
                .flatMap(user -> password.map(secret -> new SmokeTest.Login(user, secret, authSource)));
        return new SmokeTest.Mongo(
                port,
                pending.template(check.require("database")).orElse(new Template("", check.position())),
                login.orElse(null),
                pending.template(check.get("collection")).orElse(null),
                check.get("unique").items().stream()
                        .map(MongoCheckReader::fields)
                        .toList(),
                check.get("insert").given() ? insert(check, pending) : null);
    }

    private static List<String> fields(Value index) {
        if (index.items().isEmpty()) {
            index.reject("a unique index needs a field.");
        }
        return index.items().stream().flatMap(field -> field.text().stream()).toList();
    }

    private static SmokeTest.Insert insert(Value check, PendingTemplates pending) {
        List<String> documents = new ArrayList<>();
        for (Value document : check.get("insert").items()) {
            if (!document.isMap()) {
                document.reject("each document to insert must be a map, such as {_id: 1}.");
            }
            documents.add(document.json());
            pending.verbatim(document.json(), document, "Documents are inserted as they are typed.");
        }
        if (documents.isEmpty()) {
            check.get("insert").rejectKey("insert needs a document.");
        }
        List<Integer> duplicates = check.get("duplicates").items().stream()
                .flatMap(index -> Scalars.integer(index, 0, Math.max(0, documents.size() - 1)).stream())
                .distinct()
                .sorted()
                .toList();
        boolean ordered = Scalars.flag(check.get("ordered")).orElse(true);
        if (ordered && duplicates.size() > 1) {
            check.get("duplicates")
                    .reject("an ordered insert stops at its first duplicate. List one, or add ordered: false.");
        }
        Value remaining = check.get("remaining");
        return new SmokeTest.Insert(
                List.copyOf(documents),
                ordered,
                duplicates,
                remaining.given() ? remaining.items().stream().map(Value::json).toList() : null);
    }
}
