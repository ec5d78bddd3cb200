/** Checks running components: whether they are ready, and whether their smoke tests pass. */
package dev.soop.smoke;
