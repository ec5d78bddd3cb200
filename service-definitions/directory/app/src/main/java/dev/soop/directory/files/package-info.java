/**
 * Reads lists as people keep them, in CSV, JSON or a workbook, and finds the fields of an entry among their columns.
 * Writes CSV that reads back the same.
 *
 * <p>May use: {@code entry}, {@code store}.
 */
package dev.soop.directory.files;
