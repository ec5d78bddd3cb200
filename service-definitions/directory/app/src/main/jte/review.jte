@import dev.soop.directory.entry.WebsiteCheck
@import java.util.List
@param PageRequest request
@param List<StartupView> items
@param Pagination pagination
@template.layout(request = request, title = "To review", section = "review", width = "medium", body = @`
    <div class="stack close">
        <h1>To review</h1>
        <p class="muted">These websites have failed ${WebsiteCheck.FAILURES_FOR_REVIEW} visits or more in a row, and nobody has vouched for them since, or for a long time. Nothing is deleted unless you do it.</p>
    </div>
    @if(items.isEmpty())
        <div class="panel empty stack close">
            <h2>${pagination.isOnly() ? "Nothing needs a review" : "There are no startups on this page"}</h2>
            <p class="muted">Websites are visited only if the domain runs the job <code>upkeep</code>.</p>
        </div>
    @else
        <ul class="panel lines review">
            @for(StartupView entry : items)
                <li>
                    @template.who(entry = entry)
                    <div class="row">
                        @template.confirm(request = request, entry = entry)
                        <a class="button" href="${entry.path()}/edit" aria-label="Edit ${entry.name()}">Edit</a>
                        <a class="button danger" href="${entry.path()}/delete" aria-label="Delete ${entry.name()}">Delete</a>
                    </div>
                    <p class="muted small">${entry.siteNews()} Confirmed <time datetime="${entry.confirmedOn()}">${entry.confirmedAgo()}</time>.</p>
                </li>
            @endfor
        </ul>
    @endif
    @template.pager(pagination = pagination)
`)
