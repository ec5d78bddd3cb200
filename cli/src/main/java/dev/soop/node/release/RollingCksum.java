package dev.soop.node.release;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds blocks by what POSIX {@code cksum} prints for them, which is the one rolling checksum that every node has. */
final class RollingCksum {
    private static final int POLYNOMIAL = 0x04c11db7;

    private final int size;
    private final int[] table = new int[256];

    /** What a byte still adds to the sum when it leaves the window. */
    private final int[] leaving = new int[256];

    private final int[] known;
    private final BitSet likely = new BitSet();

    RollingCksum(int size, List<String> sums) {
        this.size = size;
        for (int value = 0; value < 256; value++) {
            table[value] = value << 24;
            for (int bit = 0; bit < 8; bit++) {
                table[value] = table[value] << 1 ^ (table[value] < 0 ? POLYNOMIAL : 0);
            }
        }
        // The sum is linear, so eight bytes give all the others.
        for (int value = 1; value < 256; value++) {
            int lowest = Integer.lowestOneBit(value);
            leaving[value] = value == lowest ? afterZeros(table[value]) : leaving[lowest] ^ leaving[value ^ lowest];
        }
        this.known = sums.stream().mapToInt(Integer::parseUnsignedInt).sorted().toArray();
        Arrays.stream(known).forEach(sum -> likely.set(sum & 0xfffff));
    }

    /** The first place after {@code start} where a known block may begin, or where no whole block fits any more. */
    int next(byte[] bytes, int start, int end) {
        int sum = 0;
        for (int at = start; at < start + size; at++) {
            sum = add(sum, bytes[at]);
        }
        int at = start;
        while (at + size < end) {
            sum = add(sum, bytes[at + size]) ^ leaving[bytes[at++] & 0xff];
            int printed = sum;
            for (int length = size; length != 0; length >>>= 8) {
                printed = add(printed, length);
            }
            if (likely.get(~printed & 0xfffff) && Arrays.binarySearch(known, ~printed) >= 0) {
                return at;
            }
        }
        return at + 1;
    }

    private int afterZeros(int start) {
        int sum = start;
        for (int count = 0; count < size; count++) {
            sum = add(sum, 0);
        }
        return sum;
    }

    private int add(int sum, int value) {
        return sum << 8 ^ table[(sum >>> 24 ^ value) & 0xff];
    }
}
