/**
 * The jar's commands: migrate, backup and restore.
 *
 * <p>May use: {@code config}, {@code entry}, {@code store}.
 */
package dev.soop.directory.maintenance;
