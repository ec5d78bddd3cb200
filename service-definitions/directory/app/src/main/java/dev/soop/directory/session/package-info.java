/**
 * Who is signed in: the cookies, the sessions that were ended, and the throttle on wrong tokens.
 *
 * <p>May use: {@code entry}, {@code store}.
 */
package dev.soop.directory.session;
