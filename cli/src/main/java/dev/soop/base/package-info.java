/**
 * Small things that every layer needs: errors and exit codes, secrets, files, programs, JSON and parallel work.
 *
 * <p>May use: nothing.
 */
package dev.soop.base;
