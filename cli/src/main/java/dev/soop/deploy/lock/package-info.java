/**
 * The lock on a domain, which is a lease on each of its nodes.
 *
 * <p>May use: {@code base}, {@code definition}, {@code deploy}, {@code node}, {@code provider}.
 */
package dev.soop.deploy.lock;
