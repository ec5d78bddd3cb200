@param PageRequest request
@param StartupView entry
@template.layout(request = request, title = entry.name(), width = "medium", body = @`
    <div class="who large">
        @template.mark(entry = entry)
        <div>
            <h1 dir="auto">${entry.name()}</h1>
            <p class="muted clip">${entry.site()}</p>
        </div>
    </div>
    @template.facts(entry = entry)
    @if(request.session().isSignedIn())
        <div class="row apart">
            <form class="row" method="post" action="${entry.path()}/confirm">
                @template.csrf(request = request)
                <button class="primary">Confirm</button>
                <a class="button" href="${entry.path()}/edit">Edit</a>
            </form>
            <a class="button danger" href="${entry.path()}/delete">Delete</a>
        </div>
        <p class="muted small">Confirm records that this entry is still right today.</p>
    @endif
`)
