/**
 * Who owns a domain, and when it expires.
 *
 * <p>May use: {@code base}, {@code definition}, {@code deploy}, {@code node}.
 */
package dev.soop.deploy.expiry;
