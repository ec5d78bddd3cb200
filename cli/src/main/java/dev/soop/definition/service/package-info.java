/** Reads a service.yaml and the shared components that it uses, and finds the files that make up its artifact. */
package dev.soop.definition.service;
