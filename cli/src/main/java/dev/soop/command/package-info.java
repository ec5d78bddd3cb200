/** The command line: the root command with its shared options, and what every subcommand builds on. */
package dev.soop.command;
