package dev.soop.directory.maintenance;

import com.mongodb.MongoException;
import com.mongodb.MongoSecurityException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.config.MailSettings;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.store.StartupStore;
import dev.soop.directory.upkeep.Reminders;
import dev.soop.directory.upkeep.WebsiteChecks;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apiguardian.api.API;
import org.bson.Document;

/** What the jar does instead of serving when it is given arguments. */
@API(status = API.Status.INTERNAL)
public record MaintenanceCommands(AppSettings settings, PrintStream out, PrintStream err) {
    private static final String USAGE = """
            Usage: java -jar directory.jar [COMMAND]
              (none)                    Serve the directory.
              migrate                   Create the indexes and the validator of schema.json, and upgrade the entries.
              backup FILE               Save the entries, indexes and validator to a new file.
              restore FILE [--replace]  Load a backup. With --replace, the present entries are discarded.
              upkeep [--check]          Visit the websites that are due, and mail the contacts of stale entries.
                                        With --check, only look at the settings for that.

            Example:
              MONGODB_URI=mongodb://127.0.0.1/directory java -jar directory.jar backup monday.backup""";

    /** Returns the exit code: 0 done, 1 failed, 2 bad arguments. */
    public int run(List<String> arguments) {
        if (arguments.contains("--help") || arguments.contains("-h") || arguments.equals(List.of("help"))) {
            out.println(USAGE);
            return 0;
        }
        String command = arguments.get(0);
        List<String> rest = new ArrayList<>(arguments.subList(1, arguments.size()));
        boolean check = command.equals("upkeep") && rest.remove("--check");
        boolean replace = command.equals("restore") && rest.remove("--replace");
        String file = rest.size() == 1 && !rest.get(0).startsWith("-") ? rest.get(0) : "";
        boolean takesFile = command.equals("backup") || command.equals("restore");
        if (takesFile
                ? file.isEmpty()
                : !rest.isEmpty() || !Set.of("migrate", "upkeep").contains(command)) {
            err.println(USAGE);
            return 2;
        }
        try {
            if (check) {
                out.println("websites: up to " + settings.checksPerRun() + " a run, each after "
                        + settings.checkAfterDays() + " days");
                out.println("reminders: "
                        + MailSettings.from(settings)
                                .map(mail -> "through " + mail.host)
                                .orElse("off"));
                return 0;
            }
            return execute(command, file, replace) ? 0 : 1;
        } catch (FatalError e) {
            err.println(e.getMessage());
        } catch (IOException e) {
            err.println(file + " " + fault(e) + ". Nothing was changed.");
        } catch (MongoSecurityException e) {
            err.println("The database refuses the login: check the user and the password.");
        } catch (MongoException e) {
            err.println(
                    "The database failed, or did not confirm a write. It is safe to run this again. " + e.getMessage());
        }
        return 1;
    }

    private boolean execute(String command, String file, boolean replace) throws IOException {
        ConnectionSettings connection = ConnectionSettings.patient(settings);
        try (MongoClient client = MongoClients.create(connection.client())) {
            MongoDatabase database = client.getDatabase(connection.database());
            if (command.equals("backup")) {
                out.println("Saved to " + file + ": " + new CollectionBackup(client, database).write(Path.of(file)));
                return true;
            }
            if (command.equals("upkeep")) {
                return upkeep(database.getCollection(StartupStore.LIVE));
            }
            CollectionSchema schema = CollectionSchema.read(settings.schemaFile());
            StartupCollection live = new StartupCollection(database, StartupStore.LIVE, schema);
            if (command.equals("restore")) {
                out.println("Restored " + new CollectionRestore(live).run(Path.of(file), replace) + " entries");
            } else {
                new SchemaMigration(live).run(out::println);
            }
            return true;
        }
    }

    /** The websites come first, so that a mail server which is away does not keep them from their visit. */
    private boolean upkeep(MongoCollection<Document> live) {
        Optional<MailSettings> mail = MailSettings.from(settings);
        WebsiteChecks checks = new WebsiteChecks(live, settings.publicUrl().orElse(""));
        out.println("websites: " + checks.run(settings.checksPerRun(), settings.checkAfterDays()));
        if (mail.isEmpty()) {
            out.println("reminders: off, without smtpHost");
            return true;
        }
        return new Reminders(live, mail.get(), out::println).run(settings.staleAfterDays());
    }

    private static String fault(IOException e) {
        if (e instanceof BackupFile.InvalidBackup) {
            return String.valueOf(e.getMessage());
        }
        if (e instanceof FileAlreadyExistsException) {
            return "exists already; give the backup a new name";
        }
        if (e instanceof NoSuchFileException) {
            return "or its folder does not exist";
        }
        return "cannot be used: " + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage());
    }
}
