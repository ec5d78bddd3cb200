@import java.util.List
@param FormData form
@param String input
@param String label
@param String automatic
@param List<String> choices
<div class="field">
    <label for="${input}">${label}</label>
    <select id="${input}" name="${input}">
        <option value="">${automatic}</option>
        @for(String choice : choices)
            <option value="${choice}" selected="${form.text(input).equals(choice)}">${choice}</option>
        @endfor
    </select>
</div>
