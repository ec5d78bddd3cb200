package dev.soop.directory.transfer;

import java.util.Date;
import java.util.List;
import java.util.Map;
import org.bson.BsonBinaryWriter;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.io.BasicOutputBuffer;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Encodes the few types that an entry holds. The driver looks up a codec for each value, which slows an import. */
final class FastBsonEncoder {
    private FastBsonEncoder() {}

    static RawBsonDocument of(Document document) {
        BasicOutputBuffer buffer = new BasicOutputBuffer();
        try (BsonBinaryWriter writer = new BsonBinaryWriter(buffer)) {
            write(writer, document);
            return new RawBsonDocument(buffer.getInternalBuffer(), 0, buffer.getPosition());
        }
    }

    private static void write(BsonWriter writer, @Nullable Object value) {
        if (value instanceof String text) {
            writer.writeString(text);
        } else if (value instanceof Integer number) {
            writer.writeInt32(number);
        } else if (value instanceof Long number) {
            writer.writeInt64(number);
        } else if (value instanceof Double number) {
            writer.writeDouble(number);
        } else if (value instanceof Boolean flag) {
            writer.writeBoolean(flag);
        } else if (value instanceof Date date) {
            writer.writeDateTime(date.toInstant().toEpochMilli());
        } else if (value instanceof ObjectId id) {
            writer.writeObjectId(id);
        } else if (value instanceof List<?> items) {
            writer.writeStartArray();
            items.forEach(item -> write(writer, item));
            writer.writeEndArray();
        } else if (value instanceof Map<?, ?> fields) {
            writer.writeStartDocument();
            fields.forEach((field, inner) -> {
                writer.writeName(field.toString());
                write(writer, inner);
            });
            writer.writeEndDocument();
        } else {
            throw new IllegalArgumentException("An entry cannot hold " + value);
        }
    }
}
