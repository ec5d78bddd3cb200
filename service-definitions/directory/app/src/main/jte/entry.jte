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
    @if(request.isContact() && request.notice().isEmpty())
        <p>You are the contact for this entry. Is it still right?</p>
    @endif
    @template.facts(entry = entry)
    @if(request.session().isSignedIn() || request.isContact())
        <div class="row apart">
            <form class="row" method="post" action="${request.entryAddress("/confirm")}">
                @template.csrf(request = request)
                <button class="primary">Confirm</button>
                <a class="button" href="${request.entryAddress("/edit")}">${request.isContact() ? "Correct" : "Edit"}</a>
            </form>
            <a class="button danger" href="${request.entryAddress("/delete")}">${request.isContact() ? "Withdraw" : "Delete"}</a>
        </div>
        <p class="muted small">Confirm records that this entry is still right today.</p>
    @endif
`)
