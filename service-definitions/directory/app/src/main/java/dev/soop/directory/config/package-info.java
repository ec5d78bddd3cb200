/**
 * Reads the environment's variables: where to listen, how to reach the database, and what a write waits for.
 *
 * <p>May use: {@code entry}.
 */
package dev.soop.directory.config;
