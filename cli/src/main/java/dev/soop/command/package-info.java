/**
 * The command line: the root command with its shared options, and what every subcommand builds on.
 *
 * <p>May use: {@code artifact}, {@code base}, {@code command.output}, {@code definition}, {@code deploy},
 * {@code node}, {@code provider}, {@code vm}.
 */
package dev.soop.command;
