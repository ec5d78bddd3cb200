/**
 * The jar's commands: migrate, backup, restore and upkeep.
 *
 * <p>May use: {@code config}, {@code entry}, {@code store}, {@code upkeep}.
 */
package dev.soop.directory.maintenance;
