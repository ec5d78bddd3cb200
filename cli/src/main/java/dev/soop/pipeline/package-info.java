/**
 * Takes the same artifacts from domain to domain, by a pipeline or a promotion, and reports the result to a CI system.
 */
package dev.soop.pipeline;
