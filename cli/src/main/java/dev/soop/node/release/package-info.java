/**
 * Putting releases on a node, with the user and the packages that they need.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}, {@code node.process}, {@code node.script}.
 */
package dev.soop.node.release;
