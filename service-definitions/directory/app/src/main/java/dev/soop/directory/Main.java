package dev.soop.directory;

import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the directory until SIGTERM, or one of the {@link Commands}. */
public final class Main {
    private static final Logger LOG = LoggerFactory.getLogger(Main.class);

    private Main() {}

    public static void main(String[] args) throws InterruptedException {
        // Only a padding hint. Without it Jetty starts all of JMX to work it out.
        System.getProperties().putIfAbsent("org.eclipse.jetty.util.referencesPerCacheLine", "16");
        Settings settings = new Settings(System.getenv());
        if (args.length > 0) {
            System.exit(new Commands(settings, System.out, System.err).run(List.of(args)));
        }
        try {
            Directory directory = new Directory(settings);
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
        } catch (CannotStart e) {
            LOG.error("{}", e.getMessage());
            System.exit(1);
        } catch (RuntimeException e) {
            LOG.error("Cannot start", e);
            System.exit(1);
        }
    }
}
