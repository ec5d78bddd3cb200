/**
 * Reaches nodes over SSH: resolves logins from the user's config, checks host keys, logs in, and keeps one connection
 * to each host.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}.
 */
package dev.soop.node.ssh;
