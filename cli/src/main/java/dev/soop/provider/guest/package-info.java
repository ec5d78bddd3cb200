/**
 * The first boot of a machine with cloud-init, in a cloud or a VM: its user-data, its host key and its setup steps.
 *
 * <p>May use: {@code base}, {@code definition}, {@code node}.
 */
package dev.soop.provider.guest;
