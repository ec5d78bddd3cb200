/**
 * Finds the mistakes in a template before any of its values is known.
 *
 * <p>May use: {@code base}, {@code definition}, {@code definition.yaml}.
 */
package dev.soop.definition.template;
