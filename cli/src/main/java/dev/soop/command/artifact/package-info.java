/**
 * The commands that check definitions, and that package, publish and list artifacts.
 *
 * <p>May use: {@code artifact}, {@code command}, {@code command.output}, {@code definition}, {@code deploy}.
 */
package dev.soop.command.artifact;
