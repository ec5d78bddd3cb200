@import dev.soop.directory.entry.Place
@import java.util.List
@param PageRequest request
@param String typed
@param String error = ""
@param Place place = Place.ANYWHERE
@param List<PlaceFilter> filters = List.of()
@param List<StartupView> items = List.of()
@param Pagination pagination = new Pagination("/startups", true, null)
@template.layout(request = request, title = typed.isEmpty() ? "Browse" : "Search", section = "browse", body = @`
    <div class="stack close">
        <h1>Find a startup</h1>
        <label class="muted" for="q">By any part of its name or website</label>
        <form class="search" role="search" action="/startups">
            <input type="search" id="q" name="q" value="${typed}" aria-invalid="${error.isEmpty() ? null : "true"}" aria-describedby="${error.isEmpty() ? null : "q-error"}">
            @if(!place.country().isEmpty())
                <input type="hidden" name="country" value="${place.country()}">
            @endif
            @if(!place.city().isEmpty())
                <input type="hidden" name="city" value="${place.city()}">
            @endif
            <button class="primary">Search</button>
        </form>
        @template.error(input = "q", text = error)
    </div>
    @if(!filters.isEmpty())
        <nav class="filters" aria-label="Places">
            @for(PlaceFilter filter : filters)
                !{int shown = Math.min(PlaceFilter.SHOWN, filter.links().size());}
                <p class="muted small">${filter.label()}</p>
                <div>
                    @template.places(links = filter.links().subList(0, shown))
                    @if(filter.links().size() > shown)
                        <details>
                            <summary class="muted small">More</summary>
                            @template.places(links = filter.links().subList(shown, filter.links().size()))
                        </details>
                    @endif
                </div>
            @endfor
        </nav>
    @endif
    @if(!items.isEmpty())
        <p class="muted small">
            @if(pagination.isOnly())
                ${items.size()} ${items.size() == 1 ? "startup" : "startups"}
            @else
                From <bdi>${items.get(0).name()}</bdi> to <bdi>${items.get(items.size() - 1).name()}</bdi>
            @endif
            @if(!typed.isEmpty())
                with “<bdi>${typed}</bdi>”
            @endif
            @if(!typed.isEmpty() || place.isKnown())
                · <a href="/startups">Show all</a>
            @endif
        </p>
        <ul class="cards">
            @for(StartupView entry : items)
                <li class="card">
                    @template.who(entry = entry)
                    @if(!entry.blurb().isEmpty())
                        <p class="blurb" dir="auto">${entry.blurb()}</p>
                    @endif
                    @if(entry.isStale() || !entry.siteBadge().isEmpty() || !entry.chips().isEmpty())
                        <ul class="chips">
                            @for(String chip : entry.chips())
                                <li dir="auto">${chip}</li>
                            @endfor
                            @if(entry.isStale())
                                <li class="stale">Stale</li>
                            @endif
                            @if(!entry.siteBadge().isEmpty())
                                <li class="stale">${entry.siteBadge()}</li>
                            @endif
                        </ul>
                    @endif
                    <p class="muted small age">Confirmed <time datetime="${entry.confirmedOn()}">${entry.confirmedAgo()}</time></p>
                </li>
            @endfor
        </ul>
    @elseif(error.isEmpty())
        <div class="panel empty stack close">
            @if(!pagination.isOnly())
                <h2>There are no startups on this page</h2>
            @elseif(place.isKnown())
                <h2>No startup ${typed.isEmpty() ? "is" : "matches"} in this place</h2>
                <p class="row"><a class="button" href="${PlaceFilter.address(typed, "", "")}">Look everywhere</a></p>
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
