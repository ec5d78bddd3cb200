/**
 * What a workspace's files say, as checked values, and how a domain binds its services' config and roles. Every mistake
 * is collected with its place in the file.
 */
package dev.soop.definition;
