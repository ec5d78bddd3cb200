/** Reads a file of environments/, with the settings of its provider and its repository. */
package dev.soop.definition.environment;
