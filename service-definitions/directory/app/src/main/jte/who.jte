@param StartupView entry
<div class="who">
    @template.mark(entry = entry)
    <div>
        <h2><a href="${entry.path()}" dir="auto">${entry.name()}</a></h2>
        <p class="muted small clip">${entry.site()}</p>
    </div>
</div>
