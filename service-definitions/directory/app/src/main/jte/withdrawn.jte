@param PageRequest request
@template.layout(request = request, title = "Withdrawn", width = "medium", body = @`
    <div class="panel empty stack close">
        <h1>The entry was withdrawn</h1>
        <p class="muted">It is no longer in the directory, and neither is your address.</p>
    </div>
`)
