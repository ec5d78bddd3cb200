@param PageRequest request
@param String next
@param String error
@param boolean possible
@template.layout(request = request, title = error.isEmpty() ? "Sign in" : "Error: Sign in", section = "sign-in", width = "narrow", body = @`
    <div class="stack close">
        <h1>Sign in</h1>
        <p class="muted">Anyone may read the directory. Changing it takes the admin token.</p>
    </div>
    @if(possible)
        <form class="panel stack" method="post" action="/sign-in">
            <input type="hidden" name="csrf" value="${request.session().signInToken()}">
            <input type="hidden" name="next" value="${next}">
            <div class="field">
                <label for="token">Admin token</label>
                <input type="password" id="token" name="token" autocomplete="current-password" required autofocus aria-invalid="${error.isEmpty() ? null : "true"}" aria-describedby="${error.isEmpty() ? null : "token-error"}">
                @template.error(input = "token", text = error)
            </div>
            <button class="primary">Sign in</button>
        </form>
        <p class="muted small">To see the token, run <code>soop config DOMAIN directory.adminToken --reveal</code></p>
    @else
        <p class="notice warning">This directory has no admin token, so nobody can sign in. Set <code>ADMIN_TOKEN</code>.</p>
    @endif
`)
