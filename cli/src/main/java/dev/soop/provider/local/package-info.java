/**
 * Nodes that are folders and processes on this machine, and the ports that they keep.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}, {@code provider}.
 */
package dev.soop.provider.local;
