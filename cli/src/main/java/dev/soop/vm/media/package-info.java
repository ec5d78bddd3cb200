/**
 * Writes the small CDs and floppies that hand files to a guest, and reads the disk out of an OVA.
 *
 * <p>May use: {@code base}.
 */
package dev.soop.vm.media;
