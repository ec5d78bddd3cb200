@param StartupView entry
<span class="mark hue-${entry.hue()}" aria-hidden="true">${entry.initial()}</span>
