/**
 * Keeps the entries up to date: visits their websites, and mails the contacts of stale ones.
 *
 * <p>May use: {@code config}, {@code entry}, {@code store}.
 */
package dev.soop.directory.upkeep;
