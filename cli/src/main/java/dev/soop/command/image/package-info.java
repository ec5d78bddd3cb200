/** The commands that build, import, list, remove and upload machine images. */
package dev.soop.command.image;
