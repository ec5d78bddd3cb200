/**
 * Nodes that are VMs on this machine, on any hypervisor: cloning, booting, port forwarding and snapshots.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}, {@code provider}, {@code provider.guest}, {@code vm}.
 */
package dev.soop.provider.vm;
