@param PageRequest request
@param StartupView entry
@template.layout(request = request, title = "Delete " + entry.name(), width = "narrow", body = @`
    <h1>Delete this startup?</h1>
    <form class="panel stack" method="post" action="${entry.path()}/delete">
        @template.csrf(request = request)
        @template.who(entry = entry)
        <p>The entry and all its fields will be gone. This cannot be undone.</p>
        <div class="row">
            <button class="primary danger">Delete for good</button>
            <a class="button" href="${entry.path()}">Keep it</a>
        </div>
    </form>
`)
