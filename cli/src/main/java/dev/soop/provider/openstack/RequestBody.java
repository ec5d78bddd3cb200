package dev.soop.provider.openstack;

import dev.soop.base.Content;
import java.util.function.LongConsumer;

/**
 * The body of a request that is not plain JSON.
 *
 * @param progress told about once a second how many bytes have been sent
 */
record RequestBody(String type, long bytes, Content content, LongConsumer progress) {}
