/**
 * Nodes that are Docker containers, on a network for each domain.
 */
package dev.soop.provider.docker;
