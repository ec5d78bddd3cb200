/**
 * Nodes on a pool of existing SSH hosts, each of which one node claims or several share.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}, {@code provider}.
 */
package dev.soop.provider.ssh;
