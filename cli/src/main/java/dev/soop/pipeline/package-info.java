/**
 * Takes the same artifacts from domain to domain, by a pipeline or a promotion, and reports the result to a CI system.
 *
 * <p>May use: {@code artifact}, {@code base}, {@code definition}, {@code deploy}, {@code node}, {@code smoke}.
 */
package dev.soop.pipeline;
