package dev.soop.directory;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds each package to what its package-info.java says. */
class ArchitectureTest {
    private static final String ROOT = Main.class.getPackageName();
    private static final int MAX_FILES = 20;
    private static final Pattern MAY_USE = Pattern.compile("May use: (nothing|\\{@code \\w+}(, \\{@code \\w+})*)\\.");
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);

    static Stream<String> packages() {
        return SOURCE.stream().map(JavaClass::getPackageName).distinct().sorted();
    }

    @ParameterizedTest
    @MethodSource("packages")
    void aPackageUsesOnlyWhatItsCommentAllows(String name) throws IOException {
        Matcher sentence = MAY_USE.matcher(Files.readString(folder(name).resolve("package-info.java")));
        assertThat(sentence.find())
                .as("the package comment has a sentence \"May use: ...\"")
                .isTrue();
        List<String> allowed = Pattern.compile("@code (\\w+)")
                .matcher(sentence.group(1))
                .results()
                .map(found -> ROOT + "." + found.group(1))
                .toList();

        assertThat(SOURCE.stream()
                        .filter(type -> type.getPackageName().equals(name))
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
                .filteredOn(use -> !use.getTargetClass().getPackageName().equals(name))
                .allMatch(use -> allowed.contains(use.getTargetClass().getPackageName()), "is in " + allowed);
    }

    @ParameterizedTest
    @MethodSource("packages")
    void aPackageFitsOnOneScreen(String name) {
        assertThat(folder(name).toFile().list((folder, file) -> file.matches("[A-Z].*\\.java")))
                .hasSizeLessThanOrEqualTo(MAX_FILES);
    }

    @Test
    void packagesDependOneWay() {
        slices().matching("dev.soop.(**)").should().beFreeOfCycles().check(SOURCE);
    }

    /** jte generates public classes, whose names start with Jte. */
    @Test
    void everyPublicClassButMainIsMarkedInternal() {
        classes()
                .that()
                .arePublic()
                .and()
                .areTopLevelClasses()
                .and()
                .doNotBelongToAnyOf(Main.class)
                .and()
                .haveSimpleNameNotStartingWith("Jte")
                .should()
                .beAnnotatedWith(API.class)
                .check(SOURCE);
    }

    private static Path folder(String name) {
        return RunningApp.DEFINITION.resolve("app/src/main/java").resolve(name.replace('.', '/'));
    }
}
