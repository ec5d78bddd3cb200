@import dev.soop.directory.entry.Startup
@import dev.soop.directory.entry.StartupId
@import dev.soop.directory.transfer.ImportResult
@import java.util.Map
@param PageRequest request
@param ImportPages.Outcome outcome
@param Map<String, String> errors
!{ImportResult result = outcome.report().result();}
!{boolean preview = outcome.report().dryRun();}
!{var chosen = outcome.report().file().chosen();}
!{String title = preview ? "Preview" : outcome.stop().isEmpty() ? "Import finished" : "Import stopped";}
@template.layout(request = request, title = title, section = "import", width = "medium", body = @`
    <div class="stack close">
        <h1>${title}</h1>
        <p class="muted">
            <bdi>${outcome.file()}</bdi>${preview ? ". Nothing has been changed." : "."}
            @if(chosen.containsKey("name") && chosen.containsKey("website"))
                Names are from “<bdi>${chosen.get("name")}</bdi>”, and websites from “<bdi>${chosen.get("website")}</bdi>”.
            @endif
        </p>
    </div>
    @if(!outcome.stop().isEmpty())
        <p class="notice bad" role="alert">${outcome.stop()}</p>
    @endif
    @if(!outcome.report().warnings().isEmpty())
        <div class="notice warning stack close">
            @for(String warning : outcome.report().warnings())
                <p>${warning}</p>
            @endfor
        </div>
    @endif
    @if(result.rows() > 0 || outcome.stop().isEmpty())
        <dl class="panel totals">
            @template.total(label = "Rows read", count = result.rows())
            @template.total(label = preview ? "To add" : "Added", count = result.inserted())
            @template.total(label = preview ? "To update" : "Updated", count = result.updated())
            @template.total(label = "Refused", count = result.errorCount())
            @if(result.unconfirmed() > 0)
                @template.total(label = "Uncertain", count = result.unconfirmed())
            @endif
        </dl>
    @endif
    @if(preview && !outcome.firstEntries().isEmpty())
        <section class="panel stack close">
            <h2>The first rows</h2>
            <ul class="lines first-rows">
                @for(Startup entry : outcome.firstEntries())
                    <li>
                        <div>
                            <p><strong dir="auto">${entry.name().text()}</strong> <span class="muted small">${entry.website().text()}</span></p>
                            <p class="muted small clip">${entry.details().entrySet().stream().limit(8).map(field -> field.getKey() + ": " + field.getValue()).collect(java.util.stream.Collectors.joining(" · "))}</p>
                        </div>
                    </li>
                @endfor
            </ul>
        </section>
    @endif
    @if(outcome.upload().isEmpty())
        <div class="row">
            <a class="button primary" href="/startups">Browse the startups</a>
            <a class="button" href="/startups/import">Import another file</a>
        </div>
    @else
        @template.importAgain(request = request, outcome = outcome, errors = errors)
    @endif
    @if(!result.errors().isEmpty())
        <section class="panel stack close">
            <h2>${result.errorCount() > result.errors().size() ? "The first " + result.errors().size() + " refused rows" : "Refused rows"}</h2>
            <table>
                <thead><tr><th scope="col">Row</th><th scope="col">Line</th><th scope="col">Company and problem</th></tr></thead>
                <tbody>
                    @for(ImportResult.RowError error : result.errors())
                        <tr>
                            <th scope="row">${error.row()}</th>
                            <td class="number">${error.line()}</td>
                            <td>
                                <p><strong dir="auto">${error.name()}</strong> <span class="muted small">${error.website()}</span></p>
                                ${error.message()}
                                @if(error.existing() != null && (preview || !outcome.stop().isEmpty()))
                                    by <bdi>${error.existing().name()}</bdi> (${error.existing().website()})
                                @elseif(error.existing() != null)
                                    by <a href="${PageLinks.entry(new StartupId(error.existing().id()))}" dir="auto">${error.existing().name()}</a> (${error.existing().website()})
                                @endif
                            </td>
                        </tr>
                    @endfor
                </tbody>
            </table>
        </section>
    @endif
`)
