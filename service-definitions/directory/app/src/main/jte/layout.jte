@import gg.jte.Content
@param PageRequest request
@param String title
@param String section = ""
@param String width = "full"
@param Content body
<!doctype html>
<html lang="en">
<head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · Startup directory</title>
    <link rel="stylesheet" href="/assets/style.css">
    <link rel="icon" href="/assets/icon.svg" type="image/svg+xml">
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
<header class="top">
    <div class="wrap">
        <a class="brand" href="/"><img src="/assets/icon.svg" alt="" width="28" height="28">Startup directory</a>
        <nav aria-label="Main">
            <a href="/startups" aria-current="${section.equals("browse") ? "page" : null}">Browse</a>
            <a href="/startups/stale" aria-current="${section.equals("stale") ? "page" : null}">Stale</a>
            @if(request.session().isSignedIn())
                <a href="/review" aria-current="${section.equals("review") ? "page" : null}">Review</a>
                <a href="/startups/new" aria-current="${section.equals("add") ? "page" : null}">Add</a>
                <a href="/startups/import" aria-current="${section.equals("import") ? "page" : null}">Import</a>
            @endif
        </nav>
        @if(request.session().isSignedIn())
            <form class="account" method="post" action="/sign-out">
                @template.csrf(request = request)
                <button>Sign out</button>
            </form>
        @elseif(!section.equals("sign-in"))
            <a class="account button" href="${PageLinks.with("/sign-in", "next", request.here())}">Sign in</a>
        @endif
    </div>
</header>
<main id="main" class="wrap stack ${width}">
    @if(!request.notice().isEmpty())
        <p class="notice" role="status">${request.notice()}</p>
    @endif
    ${body}
</main>
<footer class="muted small">
    <div class="wrap row apart">
        <p>
            Export all:
            <a href="/api/startups/export?format=csv" rel="nofollow">CSV</a>
            <a href="/api/startups/export?format=json" rel="nofollow">JSON</a>
            <a href="/api/startups/export?format=jsonl" rel="nofollow">JSON Lines</a>
        </p>
        <a href="/openapi.json">OpenAPI document</a>
    </div>
</footer>
</body>
</html>
