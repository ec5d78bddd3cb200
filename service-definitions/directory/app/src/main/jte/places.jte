@import java.util.List
@import java.util.Locale
@param List<PlaceFilter.PlaceLink> links
<ul class="places">
    @for(PlaceFilter.PlaceLink link : links)
        <li>
            <a href="${link.address()}" rel="nofollow" aria-current="${link.chosen() ? "true" : null}" title="${link.chosen() ? "Remove this filter" : null}">
                <bdi>${link.name()}</bdi>
                @if(link.count() >= 0)
                    <span class="muted">${String.format(Locale.ROOT, "%,d", link.count())}</span>
                @endif
            </a>
        </li>
    @endfor
</ul>
