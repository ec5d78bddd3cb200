/**
 * Reads YAML as untyped text that keeps its position, so that every mistake can be reported with its line.
 *
 * <p>May use: {@code base}, {@code definition}.
 */
package dev.soop.definition.yaml;
