package dev.soop.directory.pages;

import org.jspecify.annotations.Nullable;

/**
 * The links below a list.
 *
 * @param first the address of the first page
 * @param cursor where the next page starts, or null on the last
 */
record Pagination(String first, boolean isFirst, @Nullable String cursor) {
    static final int SIZE = 24;

    boolean isOnly() {
        return isFirst && cursor == null;
    }

    @Nullable
    String next() {
        return cursor == null ? null : PageLinks.with(first, "after", cursor);
    }
}
