/**
 * Starting and stopping a node's components, and running their hooks and checks.
 *
 * <p>May use: {@code base}, {@code node}, {@code node.script}.
 */
package dev.soop.node.process;
