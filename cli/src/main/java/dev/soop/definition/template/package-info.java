/** Finds the mistakes in a template before any of its values is known. */
package dev.soop.definition.template;
