package dev.soop.directory;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Map;

/** Imports a file while the browser is still sending it. */
record ImportPages(Visit visit) {
    void ask() {
        visit.show(200, "upload", Map.of("form", new Form(Map.of("mode", ImportMode.INSERT.label))));
    }

    void take() throws IOException {
        Upload upload =
                new Upload(visit.http().contentType(), visit.http().req().getInputStream());
        Form form = upload.form();
        visit.visitor().requireOwnForm(form, visit.visitor().formToken());
        ImportMode mode = ImportMode.parse(form.text("mode"));
        Charset charset = form.text("charset").isBlank() ? null : Encoding.named(form.text("charset"));
        if (upload.fileName().isEmpty()) {
            askAgain(form, "file", "Choose a file.");
        } else if (mode == ImportMode.REPLACE_ALL && !form.has("sure")) {
            askAgain(form, "sure", "Tick this to replace everything, and choose the file again.");
        } else {
            ImportResult result = new Import(visit.startups()).run(upload, mode, charset);
            Refusal failure = result.failure();
            String stop = failure == null ? "" : "The " + failure.summary().replaceFirst("^body ", "file ") + ".";
            visit.show(
                    failure == null ? 200 : failure.status(),
                    "imported",
                    Map.of("file", upload.fileName(), "result", result, "stop", stop));
        }
    }

    private void askAgain(Form form, String input, String error) {
        visit.show(422, "upload", Map.of("form", form, "errors", Map.of(input, error)));
    }
}
