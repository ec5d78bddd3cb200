/**
 * Runs VMs and build machines on VirtualBox, through VBoxManage.
 *
 * <p>May use: {@code base}, {@code node}, {@code vm}, {@code vm.media}.
 */
package dev.soop.vm.virtualbox;
