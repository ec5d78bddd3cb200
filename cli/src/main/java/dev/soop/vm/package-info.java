/**
 * The store of machine images, and the interfaces through which soop runs VMs and builds images on a hypervisor.
 *
 * <p>May use: {@code base}, {@code definition}.
 */
package dev.soop.vm;
