/** The commands that check definitions, and that package, publish and list artifacts. */
package dev.soop.command.artifact;
