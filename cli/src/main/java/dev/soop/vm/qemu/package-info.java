/**
 * Runs VMs and build machines on QEMU, through its command line and its monitor.
 */
package dev.soop.vm.qemu;
