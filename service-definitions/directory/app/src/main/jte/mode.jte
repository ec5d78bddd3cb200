@import dev.soop.directory.transfer.ImportMode
@param FormData form
@param ImportMode mode
@param String label
@param String hint
<label class="tick choice">
    <input type="radio" name="mode" value="${mode.label}" checked="${form.text("mode").equals(mode.label)}">
    <span><strong>${label}</strong> <small>${hint}</small></span>
</label>
