package dev.soop.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarFile;
import picocli.CommandLine;

/** The classes of one build's jar, apart from the tests' own. Only picocli is shared, so that models compare. */
final class LoadedBuild extends URLClassLoader {
    private final Path jar;

    LoadedBuild(Build build) throws IOException {
        super(new URL[] {build.soopJar().toUri().toURL()}, ClassLoader.getPlatformClassLoader());
        jar = build.soopJar();
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        return name.startsWith("picocli.") ? Class.forName(name) : super.findClass(name);
    }

    /** Every command. The method that gives them is searched for, since its class is not offered and may move. */
    CommandLine commands() throws IOException, ReflectiveOperationException {
        List<JavaMethod> found;
        try (JarFile file = new JarFile(jar.toFile())) {
            found = new ClassFileImporter()
                    .withImportOption(location -> location.contains("dev/soop/command/")).importJar(file).stream()
                            .flatMap(type -> type.getMethods().stream())
                            .filter(method -> method.getName().equals("model")
                                    && method.getModifiers().contains(JavaModifier.STATIC)
                                    && method.getRawReturnType().isEquivalentTo(CommandLine.class))
                            .toList();
        }
        assertThat(found).as("`static CommandLine model` in %s", jar).hasSize(1);
        for (Method method : loadClass(found.get(0).getOwner().getName()).getDeclaredMethods()) {
            if (method.getName().equals("model") && method.getReturnType() == CommandLine.class) {
                method.setAccessible(true);
                // A model that is never run needs no caller and no terminal.
                return (CommandLine) method.invoke(null, new Object[method.getParameterCount()]);
            }
        }
        throw new NoSuchMethodException(found.get(0).getFullName());
    }

    Map<String, Object> exitCodes() throws ReflectiveOperationException {
        Class<?> type = loadClass("dev.soop.base.ExitCode");
        Map<String, Object> numbers = new TreeMap<>();
        for (Object code : type.getEnumConstants()) {
            numbers.put(code.toString(), type.getMethod("number").invoke(code));
        }
        return numbers;
    }
}
