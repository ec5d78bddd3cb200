@import dev.soop.directory.transfer.ImportResult
@param PageRequest request
@param String file
@param ImportResult result
@param String stop
!{String title = stop.isEmpty() ? "Import finished" : "Import stopped";}
@template.layout(request = request, title = title, section = "import", width = "medium", body = @`
    <div class="stack close">
        <h1>${title}</h1>
        <p class="muted" dir="auto">${file}</p>
    </div>
    @if(!stop.isEmpty())
        <p class="notice bad" role="alert">${stop}</p>
    @endif
    @for(String warning : result.warnings())
        <p class="notice warning">${warning}</p>
    @endfor
    <dl class="panel totals">
        @template.total(label = "Rows read", count = result.rows())
        @template.total(label = "Added", count = result.inserted())
        @template.total(label = "Updated", count = result.updated())
        @template.total(label = "Refused", count = result.errorCount())
        @if(result.unconfirmed() > 0)
            @template.total(label = "Uncertain", count = result.unconfirmed())
        @endif
    </dl>
    <div class="row">
        <a class="button primary" href="/startups">Browse the startups</a>
        <a class="button" href="/startups/import">Import another file</a>
    </div>
    @if(!result.errors().isEmpty())
        <section class="panel stack close">
            <h2>${result.errorCount() > result.errors().size() ? "The first " + result.errors().size() + " refused rows" : "Refused rows"}</h2>
            <table>
                <thead><tr><th scope="col">Row</th><th scope="col">Line</th><th scope="col">Problem</th></tr></thead>
                <tbody>
                    @for(ImportResult.RowError error : result.errors())
                        <tr><th scope="row">${error.row()}</th><td class="number">${error.line()}</td><td>${error.message()}</td></tr>
                    @endfor
                </tbody>
            </table>
        </section>
    @endif
`)
