/**
 * The commands that build, import, list, remove and upload machine images.
 *
 * <p>May use: {@code base}, {@code command}, {@code command.output}, {@code definition}, {@code deploy},
 * {@code image}, {@code provider}, {@code vm}.
 */
package dev.soop.command.image;
