/**
 * How a node is reached, and the values that soop stores on it or reads from it. {@code Node} leads to all that soop
 * does there, through the .sh resources of this package.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node.process}, {@code node.record}, {@code node.release},
 * {@code node.script}, {@code node.ssh}.
 */
package dev.soop.node;
