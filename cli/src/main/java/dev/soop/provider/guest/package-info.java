/**
 * The first boot of a machine with cloud-init, in a cloud or a VM: its user-data, its host key and its setup steps.
 */
package dev.soop.provider.guest;
