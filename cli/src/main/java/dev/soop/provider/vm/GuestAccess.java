package dev.soop.provider.vm;

import dev.soop.node.Transport;
import java.time.Duration;
import java.util.List;

/** How guests are reached. */
interface GuestAccess extends AutoCloseable {
    Transport to(Label vm);

    /** Whether a login is worth trying. */
    boolean open(Label vm, Duration patience);

    /** The user's public keys that the environment names. */
    List<String> ownKeys();

    @Override
    void close();
}
