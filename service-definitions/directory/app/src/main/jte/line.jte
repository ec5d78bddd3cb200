@param String input
@param String label
@param String value
@param String mode
@param String error
@param boolean required = true
<div class="field">
    <label for="${input}">${label}</label>
    <input id="${input}" name="${input}" value="${value}" inputmode="${mode}" autocomplete="off" aria-required="${required ? "true" : null}" aria-invalid="${error == null ? null : "true"}" aria-describedby="${error == null ? null : input + "-error"}">
    @template.error(input = input, text = error)
</div>
