@import dev.soop.directory.files.ReadOptions
@import java.util.ArrayList
@import java.util.List
@import java.util.Map
@param PageRequest request
@param ImportPages.Outcome outcome
@param Map<String, String> errors
!{var file = outcome.report().file();}
!{var labels = Map.of("name", "Name", "website", "Website", "id", "Id", "confirmed", "Last confirmed", "contact", "Contact, kept private");}
<form class="panel stack" method="post" action="/startups/import" enctype="multipart/form-data">
    @template.csrf(request = request)
    <input type="hidden" name="upload" value="${outcome.upload()}">
    <input type="hidden" name="file-name" value="${outcome.file()}">
    <fieldset>
        <legend>Columns</legend>
        <div class="selects">
            @for(String field : ReadOptions.FIELDS)
                !{String found = outcome.form().text(field).isEmpty() ? file.chosen().getOrDefault(field, "none") : "";}
                !{var choices = new ArrayList<>(file.columns().stream().limit(500).toList());}
                !{if (field.equals("id") || field.equals("confirmed")) choices.add(ReadOptions.NONE);}
                @template.select(form = outcome.form(), input = field, label = labels.get(field), automatic = found.isEmpty() ? "Find it" : "Found: " + found, choices = choices)
            @endfor
            @template.select(form = outcome.form(), input = "dates", label = "Order in dates", automatic = "Refuse unclear ones", choices = List.of("dmy", "mdy", "ymd"))
            @if(file.sheets().size() > 1)
                @template.select(form = outcome.form(), input = "sheet", label = "Sheet or list", automatic = outcome.form().text("sheet").isEmpty() ? "Found: " + file.sheets().get(0) : "Find it", choices = file.sheets())
            @endif
        </div>
    </fieldset>
    @template.importOptions(form = outcome.form(), errors = errors)
    <div class="row">
        <button formaction="/startups/import?dryRun=true">Preview again</button>
        <button class="primary">Import</button>
    </div>
</form>
