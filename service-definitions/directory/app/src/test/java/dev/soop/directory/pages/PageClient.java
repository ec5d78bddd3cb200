package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import java.net.HttpCookie;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.FormElement;

/** What a browser does, over plain HTTP. Like one, it shares its cookies among the ports of a host. */
public record PageClient(ApiClient api, Map<String, String> cookies, Map<String, String> headers) {
    public record LoadedPage(HttpResponse<String> response, Document html) {
        public LoadedPage expect(int status) {
            assertThat(response.statusCode()).as(html.text()).isEqualTo(status);
            return this;
        }

        public String location() {
            return expect(303).response.headers().firstValue("Location").orElseThrow();
        }

        public List<String> texts(String selector) {
            return html.select(selector).eachText();
        }

        /** What the page's last form would send. */
        Map<String, String> fields() {
            Map<String, String> fields = new LinkedHashMap<>();
            form().formData().forEach(field -> fields.put(field.key(), field.value()));
            return fields;
        }

        public FormElement form() {
            return (FormElement) html.select("form").last();
        }
    }

    public PageClient(RunningApp app) {
        this(app.api(), new HashMap<>(), Map.of("Accept", "text/html,*/*;q=0.8"));
    }

    PageClient at(RunningApp other) {
        return new PageClient(other.api(), cookies, headers);
    }

    PageClient with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new PageClient(api, cookies, more);
    }

    public PageClient signIn(String token) {
        submit(get("/sign-in"), "token", token).expect(303);
        return this;
    }

    public boolean isSignedIn() {
        return get("/startups/new").response().statusCode() == 200;
    }

    public LoadedPage get(String path) {
        return send("GET", path, "");
    }

    /** @param changes names and values in turn */
    public LoadedPage submit(LoadedPage page, String... changes) {
        Map<String, String> fields = page.fields();
        for (int at = 0; at < changes.length; at += 2) {
            fields.put(changes[at], changes[at + 1]);
        }
        String body = fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(joining("&"));
        return send("POST", page.form().attr("action"), body);
    }

    public LoadedPage send(String method, String path, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + api.port() + path))
                .timeout(Duration.ofMinutes(1))
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        headers.forEach(request::header);
        request.header(
                "Cookie", cookies.entrySet().stream().map(Object::toString).collect(joining("; ")));
        HttpResponse<String> response = api.client()
                .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        for (String header : response.headers().allValues("Set-Cookie")) {
            HttpCookie cookie = HttpCookie.parse(header).get(0);
            cookies.compute(cookie.getName(), (name, old) -> cookie.hasExpired() ? null : cookie.getValue());
        }
        return new LoadedPage(response, Jsoup.parse(response.body()));
    }
}
