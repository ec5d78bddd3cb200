package dev.soop.directory;

import com.mongodb.MongoException;
import com.mongodb.MongoSecurityException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What the jar does instead of serving when it is given arguments. */
record Commands(Settings settings, PrintStream out, PrintStream err) {
    private static final String USAGE = """
            Usage: java -jar directory.jar [COMMAND]
              (none)                    Serve the directory.
              migrate                   Create the indexes and the validator of schema.json, and upgrade the entries.
              backup FILE               Save the entries, indexes and validator to a new file.
              restore FILE [--replace]  Load a backup. With --replace, the present entries are discarded.

            Example:
              MONGODB_URI=mongodb://127.0.0.1/directory java -jar directory.jar backup monday.backup""";

    private interface Work {
        void run(MongoClient client, MongoDatabase database) throws IOException;
    }

    /** Returns the exit code: 0 done, 1 failed, 2 bad arguments. */
    int run(List<String> arguments) {
        if (arguments.contains("--help") || arguments.contains("-h") || arguments.equals(List.of("help"))) {
            out.println(USAGE);
            return 0;
        }
        String command = arguments.get(0);
        List<String> rest = new ArrayList<>(arguments.subList(1, arguments.size()));
        boolean replace = command.equals("restore") && rest.remove("--replace");
        String file = rest.size() == 1 && !rest.get(0).startsWith("-") ? rest.get(0) : "";
        if (command.equals("migrate") && rest.isEmpty()) {
            return attempt(file, (client, database) -> new Migration(live(database)).run(out::println));
        }
        if (command.equals("backup") && !file.isEmpty()) {
            return attempt(file, (client, database) -> {
                String saved = new Backup(client, database).write(Path.of(file));
                out.println("Saved to " + file + ": " + saved);
            });
        }
        if (command.equals("restore") && !file.isEmpty()) {
            return attempt(file, (client, database) -> {
                long entries = new Restore(live(database)).run(Path.of(file), replace);
                out.println("Restored " + entries + " entries");
            });
        }
        err.println(USAGE);
        return 2;
    }

    private Startups live(MongoDatabase database) {
        return new Startups(database, Store.LIVE, Schema.read(settings.schemaFile()));
    }

    private int attempt(String file, Work work) {
        try {
            Connection connection = Connection.patient(settings);
            try (MongoClient client = MongoClients.create(connection.client())) {
                work.run(client, client.getDatabase(connection.database()));
            }
            return 0;
        } catch (CannotStart e) {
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

    private static String fault(IOException e) {
        if (e instanceof BackupFile.Unusable) {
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
