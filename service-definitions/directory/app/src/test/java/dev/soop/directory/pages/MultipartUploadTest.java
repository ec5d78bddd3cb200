package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MultipartUploadTest {
    static final String END = "--edge--\r\n";

    private static final String TYPE = "multipart/form-data; boundary=edge";

    static String field(String name, String value) {
        return "--edge\r\nContent-Disposition: form-data; name=\"" + name + "\"\r\n\r\n" + value + "\r\n";
    }

    static String file(String content) {
        return field("file\"; filename=\"list.csv", content);
    }

    private static InputStream stream(String body) {
        return new ByteArrayInputStream(body.getBytes(UTF_8));
    }

    @Test
    void theFileComesThroughWhereverABlockEnds() throws IOException {
        for (int length = 16_150; length < 16_400; length++) {
            String content = "x".repeat(length) + "\r\r\n--edg\r\n-é\r\n";
            MultipartUpload upload =
                    new MultipartUpload(TYPE, stream(field("mode", "upsert") + file(content) + field("z", "z") + END));
            assertThat(upload.form().fields()).isEqualTo(Map.of("mode", "upsert"));
            assertThat(upload.fileName()).isEqualTo("list.csv");
            assertThat(new String(upload.readAllBytes(), UTF_8)).isEqualTo(content);
        }
    }

    @Test
    void theFileIsNotReadBeforeItIsAskedFor() throws IOException {
        InputStream body = stream(file("x".repeat(1_000_000)) + END);
        assertThat(new MultipartUpload(TYPE, body).read()).isEqualTo('x');
        assertThat(body.available()).isGreaterThan(900_000);
    }

    @Test
    void aFormThatIsCutAnywhereNeverEndsAsAWholeFile() {
        String whole = field("mode", "insert") + file("name,website\r\n") + END;
        for (int length = 0; length < whole.length() - "-\r\n".length(); length++) {
            InputStream cut = stream(whole.substring(0, length));
            assertThatThrownBy(() -> new MultipartUpload(TYPE, cut).readAllBytes())
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void fieldsPastTheLimitAndOtherKindsOfBodyAreRefused() {
        assertThatThrownBy(() -> new MultipartUpload(TYPE, stream(field("mode", "x".repeat(20_000)) + END)))
                .hasMessage("form has more than 16 KiB before its file");
        assertThatThrownBy(() -> new MultipartUpload("text/csv", stream("")))
                .hasMessageContaining("multipart/form-data");
    }
}
