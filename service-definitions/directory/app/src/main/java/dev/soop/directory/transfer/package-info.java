/**
 * Imports and exports whole files, as CSV, JSON or JSON Lines.
 *
 * <p>May use: {@code entry}, {@code store}.
 */
package dev.soop.directory.transfer;
