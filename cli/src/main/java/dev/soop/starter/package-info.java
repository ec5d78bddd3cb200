/**
 * The program of the service that {@code soop init} makes. It runs on a node, not in soop.
 *
 * <p>May use: nothing.
 */
package dev.soop.starter;
