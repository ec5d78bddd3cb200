/**
 * The engine: observe, plan, apply. It holds the operations that commands call, and the values that pass between the
 * steps.
 *
 * <p>May use: {@code artifact}, {@code base}, {@code definition}, {@code deploy.expiry}, {@code deploy.lock},
 * {@code deploy.plan}, {@code deploy.rollout}, {@code node}, {@code provider}, {@code smoke}.
 */
package dev.soop.deploy;
