@import java.util.Map
@param int at
@param FieldRow row
@param Map<String, String> errors
@param boolean focused
!{String field = "field-" + at;}
!{String value = "value-" + at;}
<div class="free" role="group" aria-label="Field ${at + 1}">
    <div class="field">
        <label for="${field}">Field</label>
        <input id="${field}" name="${field}" value="${row.name()}" autocapitalize="none" autofocus="${focused}" aria-invalid="${errors.containsKey(field) ? "true" : null}" aria-describedby="${errors.containsKey(field) ? field + "-error" : null}">
    </div>
    <div class="field">
        <label for="kind-${at}">Type</label>
        <select id="kind-${at}" name="kind-${at}">
            @for(FieldRow.FieldType kind : FieldRow.FieldType.values())
                <option value="${kind.name()}" selected="${kind == row.kind()}">${kind.label}</option>
            @endfor
        </select>
    </div>
    <div class="field value">
        <label for="${value}">Value</label>
        <%-- Browsers drop one line break at the start of a text area. --%>
        <textarea id="${value}" name="${value}" dir="auto" rows="${row.lines()}" aria-invalid="${errors.containsKey(value) ? "true" : null}" aria-describedby="${errors.containsKey(value) ? value + "-error" : null}">${"\n" + row.text()}</textarea>
    </div>
    @template.error(input = field, text = errors.get(field))
    @template.error(input = value, text = errors.get(value))
    @if(!row.isBlank())
        <label class="tick"><input type="checkbox" name="remove-${at}" checked="${row.removed()}">Remove</label>
    @endif
</div>
