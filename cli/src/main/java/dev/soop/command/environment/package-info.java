/** The commands that go through whole environments, to list their domains or to destroy expired ones. */
package dev.soop.command.environment;
