/**
 * Reads a file of environments/, with the settings of its provider and its repository.
 *
 * <p>May use: {@code definition}, {@code definition.yaml}.
 */
package dev.soop.definition.environment;
