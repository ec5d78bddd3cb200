/**
 * A node's own state: its record, its lock, its snapshots, and the report of all that is on it.
 *
 * <p>May use: {@code base}, {@code node}, {@code node.script}.
 */
package dev.soop.node.record;
