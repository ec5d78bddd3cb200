@import dev.soop.directory.transfer.ImportMode
@import java.util.List
@import java.util.Map
@param FormData form
@param Map<String, String> errors
<fieldset>
    <legend>What to do with it</legend>
    @template.mode(form = form, mode = ImportMode.INSERT, label = "Add new startups", hint = "A row that is there already is reported and skipped.")
    @template.mode(form = form, mode = ImportMode.UPSERT, label = "Add and update", hint = "A row replaces the entry of the same company, found by its id or its website.")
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
