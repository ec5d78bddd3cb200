/**
 * Nodes on a pool of existing SSH hosts, each of which one node claims.
 */
package dev.soop.provider.ssh;
