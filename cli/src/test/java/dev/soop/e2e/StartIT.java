package dev.soop.e2e;

import static dev.soop.e2e.OneComponent.FOLDER;
import static dev.soop.e2e.OneComponent.define;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What soop says of a command that cannot start, and of one that has. */
class StartIT {
    private static final String PROGRAM = "files: [{from: app, mode: 0755}], ";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            no-such-program -v | x                          | no-such-program is not on the PATH, which is
            app                | x                          | write ./app
            ./gone             | x                          | ./gone: there is no such file in the release
            true && ./gone     | x                          | ./gone: there is no such file in the release
            /etc/passwd        | x                          | /etc/passwd is not executable
            /etc               | x                          | /etc is a folder
            ./app              | #!/bin/sh\\r\\n            | ./app has Windows line ends
            true && ./app      | #!/usr/bin/env sh\\r\\n    | Windows line ends
            ./app              | \uFEFF#!/bin/sh\\n         | ./app has a byte order mark
            ./app              | #!/opt/none/ruby\\n        | needs the interpreter /opt/none/ruby
            ./app              | #!/usr/bin/env no-ruby\\n  | needs the interpreter no-ruby
            """)
    void commandThatCannotStartGetsItsRealCause(String run, String content, String cause) {
        soop.write(FOLDER + "app", content.translateEscapes());
        define(soop, PROGRAM + "run: '" + run + "', ready: {exec: 'false', timeout: 10m}");

        assertThat(soop.run("deploy", "demo").exits(1).err()).contains("It cannot start: ", cause);
    }

    @Test
    void binaryForAnotherMachineOrLibraryIsNamedAsSuch() throws IOException {
        define(soop, PROGRAM + "run: ./app");
        Path app = soop.workspace().resolve(FOLDER + "app");
        byte[] binary = Files.readAllBytes(Path.of("/bin/true"));
        Files.writeString(app, new String(binary, ISO_8859_1).replace("/ld-linux", "/ld-other"), ISO_8859_1);
        assertThat(soop.run("deploy", "demo").exits(1).err()).containsPattern("needs the ELF loader /\\S+/ld-other");

        binary[18] = 0x2b;
        Files.write(app, binary);
        assertThat(soop.run("deploy", "demo").exits(1).err()).contains("./app has the wrong architecture");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hooks: {install: ./app}
            hooks: {migrate: ./app}
            ready: {exec: ./app, timeout: 10m}
            """)
    void hookOrCheckThatCannotStartGetsItsRealCauseEarly(String keys) {
        soop.write(FOLDER + "app", "#!/bin/sh\r\n");
        define(soop, PROGRAM + "run: sleep 900, " + keys);

        assertThat(soop.run("deploy", "demo").exits(1).err()).contains("./app has Windows line ends");
    }

    @Test
    void noteIsMaskedBeforeItIsCutAndNoNoteCanHurt() throws IOException {
        define(
                soop,
                "env: {TOKEN: '{{config.token}}'}, run: 'printf \"%190s$TOKEN\" | tr \" \" x >\"$SOOP_STATE/note\"; sleep 900'");
        for (int length : new int[] {3, 1000}) {
            Result deploy = soop.run("deploy", "demo", "--set", "one.token=" + "top-secret".repeat(length));
            assertThat(deploy.ok().all() + soop.run("status", "demo").ok().all())
                    .contains("x".repeat(190))
                    .doesNotContain("top-");
        }

        Path note = soop.node("demo", "one-app-1").resolve("run/app/state/note");
        Files.writeString(note, "y".repeat(30_000_000));
        assertThat(soop.json("status", "demo").node("app-1").text("components.0.note"))
                .isEqualTo("y".repeat(200));
        soop.run("exec", "demo", "--", "cd \"$SOOP_STATE\"; rm note; mkfifo note")
                .ok();
        soop.run("status", "demo", "--check").ok();
    }
}
