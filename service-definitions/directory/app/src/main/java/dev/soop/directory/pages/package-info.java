/**
 * The web pages, with their forms. The templates of src/main/jte are compiled into this package.
 *
 * <p>May use: {@code api}, {@code config}, {@code entry}, {@code files}, {@code session}, {@code store}, {@code transfer}, {@code upkeep}.
 */
package dev.soop.directory.pages;
