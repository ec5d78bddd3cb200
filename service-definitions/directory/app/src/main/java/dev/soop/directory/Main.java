package dev.soop.directory;

import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.maintenance.MaintenanceCommands;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the directory until SIGTERM, or one of the {@link MaintenanceCommands}. */
public final class Main {
    private static final Logger LOG = LoggerFactory.getLogger(Main.class);

    private Main() {}

    public static void main(String[] args) throws InterruptedException {
        // Only a padding hint. Without it Jetty starts all of JMX to work it out.
        System.getProperties().putIfAbsent("org.eclipse.jetty.util.referencesPerCacheLine", "16");
        AppSettings settings = new AppSettings(System.getenv());
        if (args.length > 0) {
            System.exit(new MaintenanceCommands(settings, System.out, System.err).run(List.of(args)));
        }
        try {
            DirectoryService directory = new DirectoryService(settings);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                LOG.info("Stopping");
                directory.close();
            }));
            LOG.info("Listening on {}:{}", settings.address(), directory.port());
            if (settings.adminToken().isEmpty()) {
                LOG.warn("ADMIN_TOKEN is not set, so every write is refused");
            }
            if (directory.awaitReady()) {
                LOG.info("Ready");
            }
        } catch (FatalError e) {
            LOG.error("{}", e.getMessage());
            System.exit(1);
        } catch (RuntimeException e) {
            LOG.error("Cannot start", e);
            System.exit(1);
        }
    }
}
