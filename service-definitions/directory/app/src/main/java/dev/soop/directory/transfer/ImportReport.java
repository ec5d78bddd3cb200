package dev.soop.directory.transfer;

import dev.soop.directory.files.ListFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/**
 * All that is said about an import.
 *
 * @param warnings whole sentences on what had to be guessed, and on what the sender may not have meant
 */
@API(status = API.Status.INTERNAL)
public record ImportReport(ImportResult result, ListFile.FileSummary file, List<String> warnings, boolean dryRun) {
    /** The fields as the API shows them. */
    public Map<String, Object> fields(List<String> requestWarnings) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("rows", result.rows());
        json.put("inserted", result.inserted());
        json.put("updated", result.updated());
        json.put("unconfirmed", result.unconfirmed());
        json.put("errorCount", result.errorCount());
        json.put("errors", result.errors());
        json.put(
                "warnings",
                Stream.concat(requestWarnings.stream(), warnings.stream()).toList());
        json.put("columns", file.chosen());
        if (!file.sheets().isEmpty()) {
            json.put("sheet", file.sheets().get(0));
        }
        json.put("dryRun", dryRun);
        return json;
    }
}
