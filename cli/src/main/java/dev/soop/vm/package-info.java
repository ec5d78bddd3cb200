/**
 * The store of machine images, and the interfaces through which soop runs VMs and builds images on a hypervisor.
 */
package dev.soop.vm;
