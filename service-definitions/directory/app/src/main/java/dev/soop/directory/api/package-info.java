/**
 * The JSON API: its routes, the admin token, its errors and its OpenAPI document.
 *
 * <p>May use: {@code config}, {@code entry}, {@code files}, {@code store}, {@code transfer}.
 */
package dev.soop.directory.api;
