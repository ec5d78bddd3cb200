package dev.soop.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A server's answer, and the words for one that is bad.
 *
 * @param body only its start, if it went to a file
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record ServerResponse(String method, URI url, int status, HttpHeaders headers, byte[] body, RepositoryLogin login) {
    boolean ok() {
        // 207 reports a MOVE or a DELETE that failed in part.
        return status / 100 == 2 && status != 207;
    }

    String text() {
        return new String(body, UTF_8);
    }

    Optional<String> header(String name) {
        return headers.firstValue(name);
    }

    /** Some servers call every unknown kind of file HTML, so only the content counts. */
    boolean webPage() {
        return Pattern.compile("(?is)\\A\\W*(\\?xml[^>]*>\\W*)?(--.*?-->\\W*)?(doctype html|html|head|body|script)\\b")
                .matcher(text())
                .find();
    }

    void require() {
        if (!ok()) {
            throw failure();
        }
    }

    Failure failure() {
        return Failure.failed(login.redact("%s %s: %s".formatted(method, shown(url), explanation())));
    }

    private String explanation() {
        if (ok() && webPage()) {
            return "the answer is a web page, perhaps for signing in, and not a file. Name the repository itself, as for Maven. "
                    + login.advice();
        }
        boolean reading = method.equals("GET") || method.equals("HEAD");
        return "the server answers " + status + remark() + ". "
                + switch (status) {
                    case 301, 302, 303, 307, 308 ->
                        "It points to " + header("Location").orElse("nowhere").replaceAll("[?#;].*|(?<=//)[^/]*@", "")
                                + ", where soop does not follow. If that is the repository, name it; if it is for signing in: "
                                + login.advice();
                    case 400, 409 -> "The repository's policy may forbid this file or version.";
                    case 401 -> "It wants valid credentials. " + login.advice();
                    case 403 -> "This user may not " + (reading ? "read" : "write") + " there. " + login.advice();
                    case 404 -> "There is no repository at this URL. Check the environment's repository.";
                    case 405, 501 -> "It takes no uploads there. Name a hosted repository, not a group or a proxy.";
                    case 407 -> "The proxy wants a valid user and password in its variable.";
                    case 413 -> "Raise its limit on uploads, which is client_max_body_size in nginx.";
                    default -> status >= 500 || status == 429 ? "Try again later, or see its log." : "See its log.";
                };
    }

    private String remark() {
        // Masked before it is cut, or half a secret could remain.
        String words = webPage()
                ? ""
                : login.redact(text()).replaceAll("[\\p{C}\\s]+", " ").strip();
        return words.isEmpty() ? "" : " (" + words.substring(0, Math.min(200, words.length())) + ")";
    }

    /** Without the user and the query, which after a redirect may hold a token. */
    static String shown(URI url) {
        return url.getScheme() + "://" + url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort())
                + url.getRawPath();
    }
}
