package dev.soop.provider.cloud;

import java.util.logging.Level;
import java.util.logging.Logger;
import org.jclouds.logging.Logger.LoggerFactory;
import org.jclouds.logging.config.LoggingModule;
import org.jclouds.logging.jdk.JDKLogger;

/** Turns off the logs of jclouds. Even its NullLogger prints errors, and they quote headers and tokens. */
public final class Silence extends LoggingModule {
    @Override
    public LoggerFactory createLoggerFactory() {
        Logger off = Logger.getAnonymousLogger();
        off.setLevel(Level.OFF);
        return category -> new JDKLogger(off);
    }
}
