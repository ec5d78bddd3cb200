/**
 * Running a script on a node, and turning its exit status into an error that names the cause.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}.
 */
package dev.soop.node.script;
