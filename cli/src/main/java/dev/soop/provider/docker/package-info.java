/**
 * Nodes that are Docker containers, on a network for each domain.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}, {@code provider}.
 */
package dev.soop.provider.docker;
