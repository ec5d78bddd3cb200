@param Pagination pagination
@if(!pagination.isOnly())
    <nav class="row" aria-label="Pages">
        @if(!pagination.isFirst())
            <a class="button" href="${pagination.first()}">First page</a>
        @endif
        @if(pagination.next() != null)
            <a class="button primary" rel="next" href="${pagination.next()}">Next page</a>
        @endif
    </nav>
@endif
