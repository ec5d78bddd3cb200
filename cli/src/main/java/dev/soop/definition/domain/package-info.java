/** Reads a file of domains/, with what it inherits and what the command line overrides. */
package dev.soop.definition.domain;
