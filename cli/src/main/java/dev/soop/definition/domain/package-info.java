/**
 * Reads a file of domains/, with what it inherits and what the command line overrides.
 *
 * <p>May use: {@code base}, {@code definition}, {@code definition.template}, {@code definition.yaml}.
 */
package dev.soop.definition.domain;
