/**
 * Runs VMs and build machines on QEMU, through its command line and its monitor.
 *
 * <p>May use: {@code base}, {@code node}, {@code vm}.
 */
package dev.soop.vm.qemu;
