/** Runs smoke tests of the kind mongodb. It is apart so that the driver loads only for a service that has one. */
package dev.soop.smoke.mongo;
