/**
 * Packs a service into an artifact with a digest, and keeps artifacts in a Maven repository, in a folder or on a
 * server.
 *
 * <p>May use: {@code base}, {@code definition}.
 */
package dev.soop.artifact;
