package dev.soop.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassComparisonTest {
    private static final String INTERNAL = "@API(status = API.Status.INTERNAL) ";

    @TempDir
    Path folder;

    @Test
    void eachWayToBreakACallerIsFound() throws IOException {
        ClassComparison classes = compare("""
                public class A implements Cloneable {
                    public int field;
                    public A(int n) {}
                    public void removed() {}
                    public void hidden() {}
                    public void withdrawn() {}
                    public void throwing() {}
                    public int retyped() { return 0; }
                    public java.util.List<String> generic(java.util.Set<String> s) { return null; }
                    public static class Gone {}
                    public static class Closed {}
                    public static class Withdrawn {}
                    public interface Plugin {}
                }""", """
                public class A {
                    A(int n) {}
                    void hidden() {}
                    %1$s public void withdrawn() {}
                    public void throwing() throws Exception {}
                    public long retyped() { return 0; }
                    public java.util.List<Long> generic(java.util.Set<Long> s) { return null; }
                    public static final class Closed {}
                    %1$s public static class Withdrawn {}
                    public interface Plugin { %1$s void added(); }
                }""".formatted(INTERNAL));

        assertThat(classes.breaks())
                .containsExactlyInAnyOrder(
                        "A as a java.lang.Cloneable: INTERFACE_REMOVED",
                        "A.field: FIELD_REMOVED",
                        "A(int): CONSTRUCTOR_LESS_ACCESSIBLE",
                        "A.removed(): METHOD_REMOVED",
                        "A.hidden(): METHOD_LESS_ACCESSIBLE",
                        "A.withdrawn() was offered, and is marked internal",
                        "A.throwing(): METHOD_NOW_THROWS_CHECKED_EXCEPTION",
                        "A.retyped(): METHOD_RETURN_TYPE_CHANGED",
                        "A.generic(java.util.Set): METHOD_RETURN_TYPE_GENERICS_CHANGED",
                        "A.generic(java.util.Set): METHOD_PARAMETER_GENERICS_CHANGED",
                        "A$Gone is gone, or no longer public",
                        "A$Closed: CLASS_NOW_NOT_EXTENDABLE",
                        "A$Withdrawn was offered, and is marked internal",
                        "A$Plugin.added(): METHOD_ADDED_TO_INTERFACE");
    }

    @Test
    void whatWasNotOfferedMayGo() throws IOException {
        ClassComparison classes = compare("""
                public class A implements Hidden {
                    void helper() {}
                    %1$s public void bridge() {}
                    %1$s public static class Part { public static class Nested {} }
                }
                interface Hidden { record Nested() {} }""".formatted(INTERNAL), "public class A {}");

        assertThat(classes.offered()).containsExactly("A");
        assertThat(classes.breaks()).isEmpty();
    }

    @Test
    void whatBecomesPublicNeedsAMarkUnlessItOverridesWhatIsOffered() throws IOException {
        ClassComparison classes =
                compare("public class A { void opened() {} static class Opened {} }", """
                public class A implements Comparable<A>, Hidden {
                    public int field;
                    public void opened() {}
                    protected void added() {}
                    public void forHidden() {}
                    public static class Opened {}
                    public static class Added {}

                    public int compareTo(A other) { return 0; }
                    public String toString() { return ""; }
                    @API(status = API.Status.STABLE) public void offered() {}
                    %1$s public void bridge() {}
                    %1$s public interface Part { record Nested() {} }
                }
                interface Hidden { void forHidden(); record Nested() {} }""".formatted(INTERNAL));

        assertThat(classes.breaks()).isEmpty();
        assertThat(classes.unmarked())
                .containsExactlyInAnyOrder(
                        "A.field", "A.opened()", "A.added()", "A.forHidden()", "A$Opened", "A$Added");
    }

    private ClassComparison compare(String released, String today) throws IOException {
        return new ClassComparison(List.of(jar("released", released)), List.of(jar("today", today)));
    }

    private Path jar(String name, String source) throws IOException {
        Path classes = Files.createDirectory(folder.resolve(name));
        Path file = Files.writeString(classes.resolve("A.java"), "import org.apiguardian.api.API;\n" + source);
        Path jar = folder.resolve(name + ".jar");
        run("javac", "-proc:none", "-cp", System.getProperty("java.class.path"), file.toString());
        run("jar", "cf", jar.toString(), "-C", classes.toString(), ".");
        return jar;
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}
