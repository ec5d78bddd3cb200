/**
 * AWS as a cloud: credentials, the EC2 query API, and the instances, security groups and images of a domain.
 */
package dev.soop.provider.aws;
