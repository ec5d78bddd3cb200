/** The commands that reach a domain's nodes: logs, remote commands, a shell and tunnels. */
package dev.soop.command.node;
