/**
 * The commands that go through whole environments, to list their domains or to destroy expired ones.
 *
 * <p>May use: {@code base}, {@code command}, {@code command.output}, {@code definition}, {@code deploy}, {@code node},
 * {@code provider}.
 */
package dev.soop.command.environment;
