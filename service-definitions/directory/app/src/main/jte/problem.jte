@param PageRequest request
@param ErrorPage problem
@template.layout(request = request, title = problem.title(), width = "medium", body = @`
    <div class="panel empty stack close">
        <p class="status">${problem.status()}</p>
        <h1>${problem.title()}</h1>
        <p class="muted">${problem.text()}</p>
        <p class="row">
            @if(problem.equals(ErrorPage.SIGNED_OUT))
                <a class="button primary" href="/sign-in" target="_blank">Sign in in a new tab</a>
            @elseif(problem.status() >= 500 && !request.isPost())
                <a class="button primary" href="${request.here()}">Try again</a>
            @else
                <a class="button primary" href="/startups">Browse the startups</a>
            @endif
        </p>
    </div>
`)
