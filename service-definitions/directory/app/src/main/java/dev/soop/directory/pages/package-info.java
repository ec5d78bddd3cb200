/**
 * The web pages, with their forms and sessions. The templates of src/main/jte are compiled into this package.
 *
 * <p>May use: {@code api}, {@code config}, {@code entry}, {@code store}, {@code transfer}.
 */
package dev.soop.directory.pages;
