package dev.soop.directory.pages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.entry.PlainJson;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.ImmutableCapabilities;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.remote.RemoteWebDriver;
import org.opentest4j.TestAbortedException;

/** A headless Chromium that can reach only 127.0.0.1. */
record Chromium(Process process, int port, RemoteWebDriver driver) implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Path SCREENSHOTS = RunningApp.DEFINITION.resolve("app/target/screenshots");

    static Chromium start(Path dir) throws IOException {
        List<String> flags = new ArrayList<>(List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--hide-scrollbars",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + dir.resolve("profile")));
        if (System.getProperty("user.name").equals("root")) {
            flags.add("--no-sandbox");
        }
        Map<String, Object> options = Map.of("binary", onPath("chromium"), "args", flags);
        Path log = dir.resolve("chromedriver.log");
        Process process = new ProcessBuilder(onPath("chromedriver"), "--port=0")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            Pattern started = Pattern.compile("successfully on port (\\d+)\\.");
            Matcher found = await().atMost(PATIENCE).until(() -> started.matcher(Files.readString(log)), Matcher::find);
            int port = Integer.parseInt(found.group(1));
            RemoteWebDriver driver = new RemoteWebDriver(
                    URI.create("http://127.0.0.1:" + port).toURL(),
                    new ImmutableCapabilities("goog:chromeOptions", options),
                    false);
            return new Chromium(process, port, driver);
        } catch (RuntimeException e) {
            end(process);
            throw e;
        }
    }

    private static String onPath(String program) {
        for (String folder : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator)) {
            if (Files.isExecutable(Path.of(folder, program))) {
                return Path.of(folder, program).toString();
            }
        }
        String missing = "no " + program + " on PATH: install chromium and chromium-driver";
        System.err.println("SKIPPED: " + missing);
        throw System.getenv("CI") == null ? new TestAbortedException(missing) : new IllegalStateException(missing);
    }

    /** Nobody is signed in afterwards. */
    void reset(int width, int height, String colourScheme) {
        devTools("Network.clearBrowserCookies", Map.of());
        devTools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        devTools(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", colourScheme))));
    }

    private void devTools(String command, Map<String, Object> parameters) {
        String path = "/session/" + driver.getSessionId() + "/goog/cdp/execute";
        new ApiClient(port)
                .as("")
                .send("POST", path, PlainJson.write(Map.of("cmd", command, "params", parameters)))
                .expect(200);
    }

    void open(RunningApp app, String path) {
        driver.get("http://127.0.0.1:" + app.api().port() + path);
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    List<String> texts(String selector) {
        String script = "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText)";
        return ((List<?>) driver.executeScript(script, selector))
                .stream().map(String::valueOf).toList();
    }

    void type(String id, String text) {
        WebElement input = find("#" + id);
        input.clear();
        input.sendKeys(text);
    }

    /** Follows the last link or button with this text. */
    void press(String text) {
        By control = By.xpath("((//a|//button)[normalize-space()='" + text + "'])[last()]");
        leaveBy(() -> driver.findElement(control).click());
    }

    void leaveBy(Runnable action) {
        driver.executeScript("window.left = true");
        action.run();
        await().atMost(PATIENCE).pollDelay(Duration.ZERO).ignoreExceptions().until(() ->
                (Boolean) driver.executeScript("return !window.left && document.readyState == 'complete'"));
    }

    /** Checks what every page must hold, and leaves its picture in target/screenshots. */
    void inspect(String name) throws IOException {
        Files.write(
                Files.createDirectories(SCREENSHOTS).resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
        Object faults = driver.executeScript("""
                const all = selector => [...document.querySelectorAll(selector)];
                const root = document.documentElement;
                return [
                  root.scrollWidth > root.clientWidth && 'scrolls sideways',
                  getComputedStyle(document.body).display != 'flex' && 'has no style',
                  all('h1').length != 1 && 'has not one heading',
                  ...all('img').map(e => !e.naturalWidth && 'lacks ' + e.src),
                  ...all('input:not([type=hidden], [type=submit]), select, textarea')
                    .map(e => !e.labels.length && 'has no label for ' + e.name),
                  ...all('[aria-invalid]').map(e =>
                    !document.getElementById(e.getAttribute('aria-describedby')) && 'has no error for ' + e.name),
                ].filter(Boolean)
                """);
        assertThat((List<?>) faults).as(name).isEmpty();
    }

    private static void end(Process process) {
        List<ProcessHandle> all = Stream.concat(process.descendants(), Stream.of(process.toHandle()))
                .toList();
        all.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }

    @Override
    public void close() {
        try {
            driver.quit();
        } finally {
            end(process);
        }
    }
}
