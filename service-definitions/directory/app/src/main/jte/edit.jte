@import dev.soop.directory.entry.FreeFields
@import java.util.Map
@param PageRequest request
@param String action
@param EntryForm draft
@param Map<String, String> errors = Map.of()
@param StartupView theirs = null
@param int focus = -1
!{boolean adding = action.equals("/startups/new");}
!{String title = adding ? "Add a startup" : "Edit a startup";}
@template.layout(request = request, title = (errors.isEmpty() && theirs == null ? "" : "Error: ") + title, section = adding ? "add" : "", width = "medium", body = @`
    <h1>${title}</h1>
    @if(!errors.isEmpty())
        <div class="notice bad" role="alert" tabindex="-1" autofocus>
            <h2>The form needs another look</h2>
            <ul>
                @for(var error : errors.entrySet())
                    <li><a href="#${error.getKey()}">${error.getValue()}</a></li>
                @endfor
            </ul>
        </div>
    @endif
    @if(theirs != null)
        <div class="notice warning" role="alert" tabindex="-1" autofocus>
            <h2>Someone changed this startup while you were editing</h2>
            <p>Nothing of yours was saved. Their version comes first and yours follows. Saving again replaces theirs.</p>
        </div>
        @template.facts(entry = theirs, withName = true)
    @endif
    <form id="form" class="panel stack" method="post" action="${action}">
        @template.csrf(request = request)
        <input type="hidden" name="version" value="${draft.version()}">
        <%-- The Enter key presses a form's first button. --%>
        <input type="submit" class="unseen" tabindex="-1" aria-hidden="true">
        @template.line(input = "name", label = "Name", value = draft.name(), mode = "text", error = errors.get("name"))
        @template.line(input = "website", label = "Website", value = draft.website(), mode = "url", error = errors.get("website"))
        @if(!request.isContact())
            <div class="stack close">
                @template.line(input = "contact", label = draft.contact().isStored() ? "Another contact" : "Contact", value = draft.contact().typed(), mode = "email", error = errors.get("contact"), required = false)
                <p class="muted small">${draft.contact().isStored() ? "This entry has a contact address, which is never shown. Leave this empty to keep it." : "A mail address to remind when the entry grows stale. It is optional, and never shown."}</p>
                @if(draft.contact().isStored())
                    <input type="hidden" name="has-contact" value="yes">
                    <label class="tick"><input type="checkbox" name="remove-contact" checked="${draft.contact().removed()}">Remove the contact</label>
                @endif
            </div>
        @endif
        <fieldset>
            <legend>Other fields</legend>
            <p class="muted small">Anything worth knowing, such as a city or a description: up to ${FreeFields.MAX_FIELDS} fields of ${FreeFields.MAX_LENGTH} characters.</p>
            @for(int at = 0; at < draft.rows().size(); at++)
                @template.freeField(at = at, row = draft.rows().get(at), errors = errors, focused = at == focus)
            @endfor
        </fieldset>
        <div class="row apart">
            <div class="row">
                <button class="primary">Save</button>
                <a class="button" href="${adding ? "/startups" : request.entryAddress("")}">Cancel</a>
            </div>
            @if(draft.rows().size() < EntryForm.MAX_ROWS)
                <button name="more" value="rows">More fields</button>
            @endif
        </div>
    </form>
`)
