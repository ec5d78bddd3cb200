/** The commands that show a domain's status, history and config, and change nothing. */
package dev.soop.command.inspect;
