package dev.soop.directory.pages;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.files.ListFile;
import dev.soop.directory.store.StoredUploads;
import dev.soop.directory.transfer.ImportMode;
import dev.soop.directory.transfer.ImportOptions;
import dev.soop.directory.transfer.ImportReport;
import dev.soop.directory.transfer.Importer;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Imports a file while the browser is still sending it, or keeps it and first shows what would happen. */
record ImportPages(PageRequest request) {
    /**
     * The result of an import or a preview.
     *
     * @param upload the id of the file, if it is still kept; otherwise empty
     */
    record Outcome(String file, String upload, FormData form, ImportReport report) {
        String stop() {
            RequestError failure = report.result().failure();
            List<String> sentences = new ArrayList<>();
            if (failure != null) {
                failure.errors()
                        .forEach((field, messages) -> messages.forEach(message -> sentences.add("The "
                                + (field.equals("body") ? "file" : field) + " "
                                + message.replaceFirst(
                                        "Choose with the parameter .*",
                                        upload.isEmpty() ? "Press Preview, not Import, to choose" : "Choose it below")
                                + ".")));
            }
            return String.join(" ", sentences);
        }

        /** The valid ones among the first rows. */
        List<Startup> firstEntries() {
            return report.file().firstRows().stream().flatMap(Outcome::entry).toList();
        }

        private static Stream<Startup> entry(ListFile.ListRow row) {
            try {
                return Stream.of(StartupInput.startup(row.fields().get(), null));
            } catch (RequestError listedAsRefused) {
                return Stream.empty();
            }
        }
    }

    void showForm() {
        request.show(200, "upload", Map.of("form", new FormData(Map.of("mode", ImportMode.INSERT.label))));
    }

    void importFile() throws IOException {
        MultipartUpload upload = new MultipartUpload(
                request.http().contentType(), request.http().req().getInputStream());
        FormData form = upload.form();
        request.session().requireOwnForm(form.text("csrf"), request.session().formToken());
        ImportOptions options =
                ImportOptions.of(form::text, request.api().parameter("dryRun").isPresent());
        boolean unsure = options.mode() == ImportMode.REPLACE_ALL && !form.has("sure");
        if (form.has("upload")) {
            ImportOptions allowed = unsure ? new ImportOptions(options.mode(), true, options.reading()) : options;
            runKept(form.text("file-name"), form.text("upload"), form, allowed, unsure && !options.dryRun());
        } else if (upload.fileName().isEmpty()) {
            showError(form, "file", "Choose a file.");
        } else if (options.dryRun()) {
            runKept(upload.fileName(), request.session().store().uploads().save(upload), form, options, false);
        } else if (unsure) {
            showError(form, "sure", "Tick this to replace everything, and choose the file again.");
        } else {
            show(
                    new Outcome(upload.fileName(), "", form, new Importer(request.startups()).run(upload, options)),
                    Map.of());
        }
    }

    private void runKept(String name, String id, FormData form, ImportOptions options, boolean unsure)
            throws IOException {
        StoredUploads uploads = request.session().store().uploads();
        ImportReport report;
        try (InputStream file = uploads.open(id)) {
            report = new Importer(request.startups()).run(file, options);
        }
        boolean done = !options.dryRun() && report.result().failure() == null;
        if (done) {
            uploads.delete(id);
        }
        show(
                new Outcome(name, done ? "" : id, form, report),
                unsure ? Map.of("sure", "Tick this to replace everything.") : Map.of());
    }

    private void show(Outcome outcome, Map<String, String> errors) {
        RequestError failure = outcome.report().result().failure();
        request.show(
                failure != null ? failure.status() : errors.isEmpty() ? 200 : 422,
                "imported",
                Map.of("outcome", outcome, "errors", errors));
    }

    private void showError(FormData form, String input, String error) {
        request.show(422, "upload", Map.of("form", form, "errors", Map.of(input, error)));
    }
}
