@import java.util.List
@param StartupView entry
@param boolean withName = false
<dl class="panel facts">
    @if(withName)
        <div><dt>Name</dt><dd>${entry.name()}</dd></div>
    @endif
    <div>
        <dt>Website</dt>
        <dd>@template.link(text = entry.startup().website().text(), address = PageLinks.website(entry.startup().website().text()))</dd>
    </div>
    @for(var field : entry.startup().details().entrySet())
        <div>
            <dt>${field.getKey()}</dt>
            <dd>
                @if(field.getValue() instanceof List<?> items)
                    <ul class="chips">
                        @for(Object item : items)
                            <li dir="auto">${StartupView.words(item)}</li>
                        @endfor
                    </ul>
                @else
                    !{String text = StartupView.words(field.getValue());}
                    @template.link(text = text, address = PageLinks.hasScheme(text) ? PageLinks.website(text) : null)
                @endif
            </dd>
        </div>
    @endfor
    <div>
        <dt>Last confirmed</dt>
        <dd>
            @if(entry.confirmedOn() != null)
                <time>${entry.confirmedOn()}</time>,
            @endif
            ${entry.confirmedAgo()}
            @if(entry.isStale())
                <span class="badge">Stale</span>
            @endif
        </dd>
    </div>
    @if(entry.startup().check() != null)
        !{String movedTo = entry.startup().check().movedTo();}
        <div>
            <dt>Last visit</dt>
            <dd>
                ${entry.siteNews()}
                @if(movedTo != null)
                    @template.link(text = movedTo, address = PageLinks.website(movedTo))
                @endif
                @if(!entry.siteBadge().isEmpty())
                    <span class="badge">${entry.siteBadge()}</span>
                @endif
            </dd>
        </div>
    @endif
</dl>
