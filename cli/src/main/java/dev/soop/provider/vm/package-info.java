/**
 * Nodes that are VMs on this machine, on any hypervisor: cloning, booting, port forwarding and snapshots.
 */
package dev.soop.provider.vm;
