package dev.soop.node;

/** An upload of a release, as a caller can follow it. */
public final class Shipment {
    private Shipment() {}

    @FunctionalInterface
    public interface Progress {
        void sent(long bytes, long total);
    }
}
