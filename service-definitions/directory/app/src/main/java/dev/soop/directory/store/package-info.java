/**
 * Keeps the entries in MongoDB: their documents, indexes and validator, and the queries and writes on them.
 *
 * <p>May use: {@code config}, {@code entry}.
 */
package dev.soop.directory.store;
