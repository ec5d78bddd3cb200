package dev.soop.base;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What git knows of a folder. Without git, or outside a repository, that is nothing. */
public record Git(Caller caller, Path folder) {
    private static final Pattern HEAD = Pattern.compile("(?m)^# branch\\.oid (\\p{XDigit}{40,64})$");

    /** The commit, with "-dirty" if the folder differs from it. An unpacked checkout has its CI system's word for it. */
    public Optional<String> commit() {
        return ask("status", "--porcelain=v2", "--branch", "--untracked-files=no", "--", ".")
                .flatMap(status -> HEAD.matcher(status)
                        .results()
                        .findFirst()
                        .map(head -> head.group(1)
                                + (status.lines().allMatch(line -> line.startsWith("#")) ? "" : "-dirty")))
                .or(() -> Stream.of("GITHUB_SHA", "CI_COMMIT_SHA", "GIT_COMMIT")
                        .flatMap(name -> caller.variable(name).stream())
                        .filter(commit -> commit.matches("\\p{XDigit}{7,64}"))
                        .findFirst());
    }

    /** The output of a git command that passes. */
    public Optional<String> ask(String... arguments) {
        List<String> line = Stream.concat(Stream.of("git", "--no-optional-locks"), Stream.of(arguments))
                .toList();
        ProcessBuilder git = Programs.prepare(caller, line)
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        try {
            Programs.Result result = Programs.run(git, Duration.ofSeconds(30));
            return result.status() == 0 ? Optional.of(result.output().strip()) : Optional.empty();
        } catch (IOException | TimeoutException e) {
            return Optional.empty();
        }
    }
}
