@param PageRequest request
<input type="hidden" name="csrf" value="${request.session().formToken()}">
