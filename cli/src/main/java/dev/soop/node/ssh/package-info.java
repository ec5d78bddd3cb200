/**
 * Reaches nodes over SSH: resolves logins from the user's config, checks host keys, logs in, and keeps one connection
 * to each host.
 */
package dev.soop.node.ssh;
