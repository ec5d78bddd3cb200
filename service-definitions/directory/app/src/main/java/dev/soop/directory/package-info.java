/**
 * Starts the directory: the web server with its routes, or a maintenance command.
 *
 * <p>May use: {@code api}, {@code config}, {@code maintenance}, {@code pages}, {@code store}.
 */
package dev.soop.directory;
