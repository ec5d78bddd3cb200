/**
 * Finds, creates and destroys the machines of a domain. Here are the interfaces that every provider implements, and
 * the provider that joins several environments into one.
 */
package dev.soop.provider;
