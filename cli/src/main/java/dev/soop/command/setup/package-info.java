/** The commands that set a user up: a new workspace, checks of the machine, schemas, completion and manual pages. */
package dev.soop.command.setup;
