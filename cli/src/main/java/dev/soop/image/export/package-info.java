/**
 * Turns a finished disk into the files of a stored image: a qcow2 disk, an OVA and a Vagrant box.
 */
package dev.soop.image.export;
