@import dev.soop.directory.transfer.ImportMode
@import java.util.List
@import java.util.Map
@param PageRequest request
@param FormData form
@param Map<String, String> errors = Map.of()
@template.layout(request = request, title = errors.isEmpty() ? "Import" : "Error: Import", section = "import", width = "medium", body = @`
    <div class="stack close">
        <h1>Import a file</h1>
        <p class="muted">CSV from a spreadsheet, a JSON array or JSON Lines. Each row needs a <code>name</code> and a <code>website</code>; other columns become fields.</p>
    </div>
    <form class="panel stack" method="post" action="/startups/import" enctype="multipart/form-data">
        @template.csrf(request = request)
        <fieldset>
            <legend>What to do with it</legend>
            @template.mode(form = form, mode = ImportMode.INSERT, label = "Add new startups", hint = "A row that is there already is reported and skipped.")
            @template.mode(form = form, mode = ImportMode.UPSERT, label = "Add and update", hint = "A row replaces the entry with its id or, if it has none, with its website.")
            @template.mode(form = form, mode = ImportMode.REPLACE_ALL, label = "Replace everything", hint = "The file becomes the whole directory. If any row is bad, nothing changes.")
            <div class="if-replacing">
                <label class="tick">
                    <input type="checkbox" id="sure" name="sure" checked="${form.has("sure")}" autofocus="${errors.containsKey("sure")}" aria-invalid="${errors.containsKey("sure") ? "true" : null}" aria-describedby="${errors.containsKey("sure") ? "sure-error" : null}">
                    Yes, delete every entry that is not in the file
                </label>
                @template.error(input = "sure", text = errors.get("sure"))
            </div>
        </fieldset>
        <div class="field">
            <label for="charset">Encoding</label>
            <select id="charset" name="charset">
                <option value="">Detect it</option>
                @for(String choice : List.of("utf-8 Unicode", "windows-1252 Western European", "windows-1250 Central European", "windows-1251 Cyrillic", "windows-1253 Greek", "windows-1254 Turkish", "windows-1255 Hebrew", "windows-1256 Arabic", "windows-1257 Baltic", "windows-31j Japanese", "gb18030 Simplified Chinese", "big5 Traditional Chinese", "x-windows-949 Korean"))
                    !{String[] parts = choice.split(" ", 2);}
                    <option value="${parts[0]}" selected="${form.text("charset").equals(parts[0])}">${parts[1]} (${parts[0]})</option>
                @endfor
            </select>
        </div>
        <%-- Last, since the server acts on the fields above before the file has arrived. --%>
        <div class="field">
            <label for="file">File</label>
            <input type="file" id="file" name="file" required autofocus="${errors.containsKey("file")}" aria-invalid="${errors.containsKey("file") ? "true" : null}" aria-describedby="${errors.containsKey("file") ? "file-error" : null}">
            @template.error(input = "file", text = errors.get("file"))
        </div>
        <div class="row">
            <button class="primary">Import</button>
            <a class="button" href="/api/startups/export?format=jsonl">Export a copy first</a>
        </div>
    </form>
`)
