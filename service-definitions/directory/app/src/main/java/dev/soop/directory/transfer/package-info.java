/**
 * Imports and exports whole files: what becomes of each row, and the report of it.
 *
 * <p>May use: {@code entry}, {@code files}, {@code store}.
 */
package dev.soop.directory.transfer;
