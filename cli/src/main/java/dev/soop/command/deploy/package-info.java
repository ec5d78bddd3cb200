/** The commands that plan, change or smoke-test a domain, with their shared options and reports. */
package dev.soop.command.deploy;
