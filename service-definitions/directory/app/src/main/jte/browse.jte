@import java.util.List
@param PageRequest request
@param String typed
@param String error = ""
@param List<StartupView> items = List.of()
@param Pagination pagination = new Pagination("/startups", true, null)
@template.layout(request = request, title = typed.isEmpty() ? "Browse" : "Search", section = "browse", body = @`
    <div class="stack close">
        <h1>Find a startup</h1>
        <label class="muted" for="q">By any part of its name or website</label>
        <form class="search" role="search" action="/startups">
            <input type="search" id="q" name="q" value="${typed}" aria-invalid="${error.isEmpty() ? null : "true"}" aria-describedby="${error.isEmpty() ? null : "q-error"}">
            <button class="primary">Search</button>
        </form>
        @template.error(input = "q", text = error)
    </div>
    @if(!items.isEmpty())
        <p class="muted small">
            @if(pagination.isOnly())
                ${items.size()} ${items.size() == 1 ? "startup" : "startups"}
            @else
                From <bdi>${items.get(0).name()}</bdi> to <bdi>${items.get(items.size() - 1).name()}</bdi>
            @endif
            @if(!typed.isEmpty())
                with “<bdi>${typed}</bdi>” · <a href="/startups">Show all</a>
            @endif
        </p>
        <ul class="cards">
            @for(StartupView entry : items)
                <li class="card">
                    @template.who(entry = entry)
                    @if(!entry.blurb().isEmpty())
                        <p class="blurb" dir="auto">${entry.blurb()}</p>
                    @endif
                    @if(entry.isStale() || !entry.chips().isEmpty())
                        <ul class="chips">
                            @for(String chip : entry.chips())
                                <li dir="auto">${chip}</li>
                            @endfor
                            @if(entry.isStale())
                                <li class="stale">Stale</li>
                            @endif
                        </ul>
                    @endif
                </li>
            @endfor
        </ul>
    @elseif(error.isEmpty())
        <div class="panel empty stack close">
            @if(!pagination.isOnly())
                <h2>There are no startups on this page</h2>
            @elseif(!typed.isEmpty())
                <h2>No startup matches “<bdi>${typed}</bdi>”</h2>
                <p class="muted">Try a shorter part of the name or the website.</p>
                <p class="row"><a class="button" href="/startups">Show all</a></p>
            @else
                <h2>No startups yet</h2>
                <p class="muted">Add the first one, or bring a whole list from a spreadsheet.</p>
                <p class="row">
                    <a class="button primary" href="/startups/new">Add a startup</a>
                    <a class="button" href="/startups/import">Import a file</a>
                </p>
            @endif
        </div>
    @endif
    @template.pager(pagination = pagination)
`)
