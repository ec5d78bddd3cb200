/** Prints results, errors and progress, as text for people or as one JSON document. */
package dev.soop.command.output;
