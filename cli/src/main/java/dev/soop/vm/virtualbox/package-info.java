/**
 * Runs VMs and build machines on VirtualBox, through VBoxManage.
 */
package dev.soop.vm.virtualbox;
