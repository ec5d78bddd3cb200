@param PageRequest request
@param StartupView entry
<form class="row" method="post" action="${entry.path()}/confirm">
    @template.csrf(request = request)
    <input type="hidden" name="next" value="${request.here()}">
    <button aria-label="Confirm ${entry.name()}">Confirm</button>
</form>
