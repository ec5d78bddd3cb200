/**
 * What all clouds share: which tagged instance is a node, its first boot, SSH access, firewall rules and snapshots.
 */
package dev.soop.provider.cloud;
