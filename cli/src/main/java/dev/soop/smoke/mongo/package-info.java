/**
 * Runs smoke tests of the kind mongodb. It is apart so that the driver loads only for a service that has one.
 *
 * <p>May use: {@code base}, {@code definition}.
 */
package dev.soop.smoke.mongo;
