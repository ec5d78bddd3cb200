@import java.util.List
@param PageRequest request
@param String typed
@param String error = ""
@param List<StartupView> items = List.of()
@param Pagination pagination = new Pagination("/startups/stale", true, null)
@template.layout(request = request, title = "Stale entries", section = "stale", width = "medium", body = @`
    <div class="stack close">
        <h1>Stale entries</h1>
        <p class="muted">Startups come and go. These have waited longest for someone to confirm them.</p>
    </div>
    <form class="stack close" action="/startups/stale">
        <div class="row">
            <label for="days">Age in days</label>
            <input class="days" id="days" name="days" inputmode="numeric" value="${typed}" aria-invalid="${error.isEmpty() ? null : "true"}" aria-describedby="${error.isEmpty() ? null : "days-error"}">
            <button>Show</button>
        </div>
        @template.error(input = "days", text = error)
    </form>
    @if(!items.isEmpty())
        <ul class="panel lines">
            @for(StartupView entry : items)
                <li>
                    @template.who(entry = entry)
                    <p class="muted small">Confirmed <time datetime="${entry.confirmedOn()}">${entry.confirmedAgo()}</time></p>
                    @if(request.session().isSignedIn())
                        @template.confirm(request = request, entry = entry)
                    @endif
                </li>
            @endfor
        </ul>
    @elseif(error.isEmpty())
        <div class="panel empty stack close">
            @if(pagination.isOnly())
                <h2>Nothing is stale</h2>
                <p class="muted">No entry has gone unconfirmed for that long.</p>
            @else
                <h2>There are no startups on this page</h2>
            @endif
        </div>
    @endif
    @template.pager(pagination = pagination)
`)
