/**
 * OpenStack as a cloud: the Keystone login, the servers, ports and security groups of a domain, and image uploads.
 */
package dev.soop.provider.openstack;
