/**
 * What mongodb.sh runs on a node: the agent that keeps a replica set and its users as they were deployed, and the
 * embedded stand-in for machines without a mongod. {@link dev.soop.mongodb.Database} starts either engine for tests.
 *
 * <p>May use: nothing.
 */
package dev.soop.mongodb;
