/**
 * What an entry is, and the rules that its fields must meet, whether they come from JSON, a form or a file.
 *
 * <p>May use: nothing.
 */
package dev.soop.directory.entry;
