/**
 * Nodes that are folders and processes on this machine, and the ports that they keep.
 */
package dev.soop.provider.local;
