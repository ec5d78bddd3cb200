@param PageRequest request
@param StartupView entry
!{String verb = request.isContact() ? "Withdraw" : "Delete";}
@template.layout(request = request, title = verb + " " + entry.name(), width = "narrow", body = @`
    <h1>${verb} this startup?</h1>
    <form class="panel stack" method="post" action="${request.entryAddress("/delete")}">
        @template.csrf(request = request)
        @template.who(entry = entry)
        <p>The entry and all its fields will be gone. This cannot be undone.</p>
        <div class="row">
            <button class="primary danger">${verb} for good</button>
            <a class="button" href="${request.entryAddress("")}">Keep it</a>
        </div>
    </form>
`)
