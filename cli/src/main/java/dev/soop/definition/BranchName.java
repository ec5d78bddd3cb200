package dev.soop.definition;

import dev.soop.base.Caller;
import dev.soop.base.Git;
import dev.soop.base.Sha256;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The value of {@code {{branch}}}. */
record BranchName(Caller caller, Path folder) {
    /** Leaves 39 characters of a node's name for the rest of the id, the service, the role and the index. */
    static final int LENGTH = 24;

    /** As long as a label gets, so that a domain which is valid with it is valid on every branch. */
    static final String STAND_IN = "longest-branch-name-here";

    private static final int DIGEST = 8;
    private static final Pattern SHORTENED = Pattern.compile(".*-[0-9a-f]{" + DIGEST + "}");
    private static final String HEADS = "refs/heads/";

    /** For each CI system a request's source branch comes first, since its other variables then name the merge. */
    private static final List<String> VARIABLES = List.of(
            "GITHUB_HEAD_REF",
            "GITHUB_REF_NAME",
            "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME",
            "CI_COMMIT_BRANCH",
            "CI_COMMIT_REF_NAME",
            "CHANGE_BRANCH",
            "BRANCH_NAME",
            "GIT_LOCAL_BRANCH");

    Optional<String> label() {
        return new Git(caller, folder)
                .ask("symbolic-ref", "--quiet", "HEAD")
                .filter(ref -> ref.startsWith(HEADS))
                .map(ref -> ref.substring(HEADS.length()))
                .or(this::fromCi)
                .map(BranchName::fit);
    }

    /** The file that changes when another branch is checked out. */
    Optional<Path> head() {
        return new Git(caller, folder).ask("rev-parse", "--git-path", "HEAD").map(folder::resolve);
    }

    private Optional<String> fromCi() {
        boolean tag = caller.variable("GITHUB_REF_TYPE").equals(Optional.of("tag"))
                || caller.variable("CI_COMMIT_TAG").isPresent()
                || caller.variable("TAG_NAME").isPresent();
        return tag
                ? Optional.empty()
                : VARIABLES.stream()
                        .flatMap(name -> caller.variable(name).stream())
                        .findFirst()
                        .or(() -> caller.variable("GIT_BRANCH")
                                .map(name -> name.replaceFirst("^(refs/heads/|(refs/remotes/)?origin/)", "")));
    }

    /** A name that has to change gets a digest. So does one that looks changed, or it could be another's label. */
    static String fit(String name) {
        if (Names.isLabel(name)
                && name.length() <= LENGTH
                && !SHORTENED.matcher(name).matches()) {
            return name;
        }
        String readable = Names.fitForHost(name);
        String start = readable.substring(0, Math.min(readable.length(), LENGTH - DIGEST - 1));
        return start.replaceFirst("-$", "") + "-" + Sha256.of(name).substring(0, DIGEST);
    }
}
