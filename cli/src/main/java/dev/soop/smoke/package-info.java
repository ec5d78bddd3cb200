/**
 * Checks running components: whether they are ready, and whether their smoke tests pass.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}, {@code smoke.mongo}.
 */
package dev.soop.smoke;
