package dev.soop.directory.maintenance;

import com.mongodb.MongoException;
import com.mongodb.MongoSecurityException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.store.StartupStore;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;

/** What the jar does instead of serving when it is given arguments. */
@API(status = API.Status.INTERNAL)
public record MaintenanceCommands(AppSettings settings, PrintStream out, PrintStream err) {
    private static final String USAGE = """
            Usage: java -jar directory.jar [COMMAND]
              (none)                    Serve the directory.
              migrate                   Create the indexes and the validator of schema.json, and upgrade the entries.
              backup FILE               Save the entries, indexes and validator to a new file.
              restore FILE [--replace]  Load a backup. With --replace, the present entries are discarded.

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
        boolean replace = command.equals("restore") && rest.remove("--replace");
        String file = rest.size() == 1 && !rest.get(0).startsWith("-") ? rest.get(0) : "";
        boolean takesFile = command.equals("backup") || command.equals("restore");
        if (takesFile ? file.isEmpty() : !arguments.equals(List.of("migrate"))) {
            err.println(USAGE);
            return 2;
        }
        try {
            execute(command, file, replace);
            return 0;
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

    private void execute(String command, String file, boolean replace) throws IOException {
        ConnectionSettings connection = ConnectionSettings.patient(settings);
        try (MongoClient client = MongoClients.create(connection.client())) {
            MongoDatabase database = client.getDatabase(connection.database());
            if (command.equals("backup")) {
                out.println("Saved to " + file + ": " + new CollectionBackup(client, database).write(Path.of(file)));
                return;
            }
            CollectionSchema schema = CollectionSchema.read(settings.schemaFile());
            StartupCollection live = new StartupCollection(database, StartupStore.LIVE, schema);
            if (command.equals("restore")) {
                out.println("Restored " + new CollectionRestore(live).run(Path.of(file), replace) + " entries");
            } else {
                new SchemaMigration(live).run(out::println);
            }
        }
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
