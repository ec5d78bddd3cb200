/**
 * Writes the small CDs and floppies that hand files to a guest, and reads the disk out of an OVA.
 */
package dev.soop.vm.media;
