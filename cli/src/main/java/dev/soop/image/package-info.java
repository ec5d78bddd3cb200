/**
 * Builds a machine image from its definition: fetches the installer, runs it in a VM, and runs the scripts.
 */
package dev.soop.image;
