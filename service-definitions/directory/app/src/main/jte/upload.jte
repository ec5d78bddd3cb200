@import java.util.Map
@param PageRequest request
@param FormData form
@param Map<String, String> errors = Map.of()
@template.layout(request = request, title = errors.isEmpty() ? "Import" : "Error: Import", section = "import", width = "medium", body = @`
    <div class="stack close">
        <h1>Import a file</h1>
        <p class="muted">A workbook (.xlsx), CSV or JSON, as it is. Each row needs a company's name and its website; other columns become fields. The preview shows which is which, and changes nothing.</p>
    </div>
    <form class="panel stack" method="post" action="/startups/import" enctype="multipart/form-data">
        @template.csrf(request = request)
        @template.importOptions(form = form, errors = errors)
        <%-- Last, since the server acts on the fields above before the file has arrived. --%>
        <div class="field">
            <label for="file">File</label>
            <input type="file" id="file" name="file" required autofocus="${errors.containsKey("file")}" aria-invalid="${errors.containsKey("file") ? "true" : null}" aria-describedby="${errors.containsKey("file") ? "file-error" : null}">
            @template.error(input = "file", text = errors.get("file"))
        </div>
        <div class="row">
            <button class="primary" formaction="/startups/import?dryRun=true">Preview</button>
            <button>Import</button>
            <a class="button" href="/api/startups/export?format=jsonl">Export a copy first</a>
        </div>
    </form>
`)
