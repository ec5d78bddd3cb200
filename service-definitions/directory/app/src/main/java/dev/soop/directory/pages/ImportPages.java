package dev.soop.directory.pages;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.transfer.Encodings;
import dev.soop.directory.transfer.ImportMode;
import dev.soop.directory.transfer.ImportResult;
import dev.soop.directory.transfer.Importer;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Map;

/** Imports a file while the browser is still sending it. */
record ImportPages(PageRequest request) {
    void showForm() {
        request.show(200, "upload", Map.of("form", new FormData(Map.of("mode", ImportMode.INSERT.label))));
    }

    void importFile() throws IOException {
        MultipartUpload upload = new MultipartUpload(
                request.http().contentType(), request.http().req().getInputStream());
        FormData form = upload.form();
        request.session().requireOwnForm(form, request.session().formToken());
        ImportMode mode = ImportMode.parse(form.text("mode"));
        Charset charset = form.text("charset").isBlank() ? null : Encodings.named(form.text("charset"));
        if (upload.fileName().isEmpty()) {
            showError(form, "file", "Choose a file.");
        } else if (mode == ImportMode.REPLACE_ALL && !form.has("sure")) {
            showError(form, "sure", "Tick this to replace everything, and choose the file again.");
        } else {
            ImportResult result = new Importer(request.startups()).run(upload, mode, charset);
            RequestError failure = result.failure();
            String stop = failure == null ? "" : "The " + failure.summary().replaceFirst("^body ", "file ") + ".";
            request.show(
                    failure == null ? 200 : failure.status(),
                    "imported",
                    Map.of("file", upload.fileName(), "result", result, "stop", stop));
        }
    }

    private void showError(FormData form, String input, String error) {
        request.show(422, "upload", Map.of("form", form, "errors", Map.of(input, error)));
    }
}
