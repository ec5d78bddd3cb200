@param PageRequest request
@if(request.session().isSignedIn())
    <input type="hidden" name="csrf" value="${request.session().formToken()}">
@endif
