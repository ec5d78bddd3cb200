package dev.soop.definition;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Git;
import dev.soop.base.Sha256;
import dev.soop.e2e.Rigs;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BranchNameTest {
    @TempDir
    Path root;

    private TestWorkspace files;

    @BeforeEach
    void nameTheDomainAfterItsBranch() {
        files = new TestWorkspace(root)
                .variable("GIT_CEILING_DIRECTORIES", root.getParent().toString())
                .write(TestWorkspace.DOMAIN, "{id: 'b-{{branch}}', environment: local, services: {shop: {}}}");
    }

    private String id() {
        return files.open().domain("dev", Overrides.NONE).id();
    }

    private void git(String line) {
        assertThat(new Git(files.caller(), root).ask(line.split(" "))).as(line).isPresent();
    }

    @Test
    void checkedOutBranchWinsAndOnADetachedHeadTheCiSystemIsAsked() {
        Rigs.program("git");
        git("init --quiet");
        git("checkout --quiet -b Feature/Login");
        git("-c user.name=a -c user.email=a@example.org commit --quiet --allow-empty -m one");
        files.variable("CI_COMMIT_BRANCH", "main");
        assertThat(id())
                .isEqualTo("b-feature-login-" + Sha256.of("Feature/Login").substring(0, 8));
        assertThat(Inputs.of(files.open(), "dev", Overrides.NONE, List.of())).contains(root.resolve(".git/HEAD"));

        git("checkout --quiet --detach");
        assertThat(id()).isEqualTo("b-main");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GITHUB_REF_NAME=fix",
                "GITHUB_REF_NAME=7/merge GITHUB_HEAD_REF=fix",
                "CI_COMMIT_REF_NAME=other CI_MERGE_REQUEST_SOURCE_BRANCH_NAME=fix",
                "BRANCH_NAME=PR-7 CHANGE_BRANCH=fix",
                "GIT_BRANCH=origin/fix"
            })
    void requestIsNamedAfterItsSourceBranch(String variables) {
        Stream.of(variables.split(" "))
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> files.variable(pair[0], pair[1]));

        assertThat(id()).isEqualTo("b-fix");
    }

    @Test
    void withoutABranchOnlyValidateAndAnotherIdWork() {
        files.variable("GITHUB_REF_NAME", "v1").variable("GITHUB_REF_TYPE", "tag");

        assertThatThrownBy(this::id)
                .hasMessageContaining("dev.yaml:1:6: the id uses {{branch}}")
                .hasMessageContaining("--id");
        assertThat(files.problems()).isEmpty();
        assertThat(files.open()
                        .domain("dev", new Overrides("branch-{{user}}", null, List.of()))
                        .id())
                .isEqualTo("branch-ada-lovelace");
    }

    @Test
    void everyNameGivesAShortLabelOfItsOwn() {
        Set<String> names = new HashSet<>(List.of("a/b", "a-b", "A-b", "a_b", "-", "_", "修正", "修复", "x".repeat(300)));
        Random random = new Random(7);
        for (int i = 0; i < 2000; i++) {
            names.add(random.ints(1 + random.nextInt(40), 0, 8)
                    .mapToObj(at -> "aA1-/_.é".substring(at, at + 1))
                    .collect(joining()));
        }
        // A branch may be named just as another's label.
        names.addAll(names.stream().map(BranchName::fit).toList());

        assertThat(names.stream().map(BranchName::fit))
                .allMatch(label -> Names.isLabel(label) && label.length() <= BranchName.STAND_IN.length())
                .doesNotHaveDuplicates();
        assertThat(BranchName.STAND_IN).hasSize(BranchName.LENGTH);
    }
}
