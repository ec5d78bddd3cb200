package dev.soop.compatibility;

import static dev.soop.e2e.Sandbox.unchecked;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javassist.CtBehavior;
import javassist.CtClass;
import javassist.CtMember;
import javassist.CtMethod;
import javassist.Modifier;
import javassist.bytecode.AccessFlag;
import org.apiguardian.api.API;

/**
 * Compares two sets of jars. japicmp judges each change, and this class says which of them matter: those to what code
 * in another package can name, and {@code @API} does not call internal.
 */
final class ClassComparison {
    /** The templates of the directory's pages, which their compiler makes public. */
    private static final String GENERATED = ".*\\.Jte\\w+Generated";

    /** A field, constructor or method of a class that both sides have. */
    private record Member(
            JApiCompatibility verdict, Optional<? extends CtMember> old, Optional<? extends CtMember> now) {}

    private final List<String> offered = new ArrayList<>();
    private final List<String> breaks = new ArrayList<>();
    private final List<String> unmarked = new ArrayList<>();

    ClassComparison(List<Path> released, List<Path> today) {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PRIVATE);
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(released.stream().map(Path::toString).toList());
        options.setNewClassPath(today.stream().map(Path::toString).toList());
        // Only the directory's libraries are missing.
        options.getIgnoreMissingClasses().setIgnoreAllMissingClasses(true);
        new JarArchiveComparator(options)
                .compare(archives(released), archives(today)).stream()
                        .filter(type -> !type.getFullyQualifiedName().matches(GENERATED))
                        .forEach(this::compare);
    }

    /** The classes that the release offered. */
    List<String> offered() {
        return offered;
    }

    /** What a caller of the release could no longer compile or link against. */
    List<String> breaks() {
        return breaks;
    }

    /** What has become public and does not say whether it is offered. */
    List<String> unmarked() {
        return unmarked;
    }

    private void compare(JApiClass type) {
        String name = type.getFullyQualifiedName();
        Optional<CtClass> old = type.getOldClass().filter(ClassComparison::visible);
        Optional<CtClass> now = type.getNewClass().filter(ClassComparison::visible);
        if (old.isEmpty() || internal(old.get())) {
            now.filter(added -> !marked(added)).ifPresent(added -> unmarked.add(name));
            return;
        }
        offered.add(name);
        if (now.isEmpty()) {
            breaks.add(name + " is gone, or no longer public");
        } else if (internal(now.get())) {
            breaks.add(name + " was offered, and is marked internal");
        } else {
            judge(name, type);
            judge(name, type.getSuperclass());
            type.getInterfaces().stream()
                    .filter(parent -> visible(parent.getCtClass()) && !internal(parent.getCtClass()))
                    .forEach(parent -> judge(name + " as a " + parent.getFullyQualifiedName(), parent));
            members(type).forEach(this::compare);
        }
    }

    private void compare(Member member) {
        Optional<? extends CtMember> old = member.old().filter(ClassComparison::visible);
        Optional<? extends CtMember> now = member.now().filter(ClassComparison::visible);
        if (old.isPresent() && !internal(mark(old.get()))) {
            judge(name(old.get()), member.verdict());
            signature(member.verdict()).forEach(part -> judge(name(old.get()), part));
            now.filter(kept -> internal(mark(kept)))
                    .ifPresent(kept -> breaks.add(name(kept) + " was offered, and is marked internal"));
        } else if (now.isPresent()) {
            if (old.isEmpty() && Modifier.isAbstract(now.get().getModifiers())) {
                judge(name(now.get()), member.verdict());
            }
            if (mark(now.get()).isEmpty() && !overridesWhatIsOffered(now.get())) {
                unmarked.add(name(now.get()));
            }
        }
    }

    private void judge(String name, JApiCompatibility element) {
        element.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                .forEach(change -> breaks.add(name + ": " + change.getType()));
    }

    /** japicmp reports a change of type arguments on the parameter or result, and not on its method. */
    private static List<JApiCompatibility> signature(JApiCompatibility member) {
        List<JApiCompatibility> parts = new ArrayList<>();
        if (member instanceof JApiBehavior code) {
            parts.addAll(code.getParameters());
        }
        if (member instanceof JApiMethod method) {
            parts.add(method.getReturnType());
        }
        return parts;
    }

    private static Stream<Member> members(JApiClass type) {
        return Stream.of(
                        type.getFields().stream()
                                .map(field ->
                                        new Member(field, field.getOldFieldOptional(), field.getNewFieldOptional())),
                        type.getConstructors().stream()
                                .map(maker -> new Member(maker, maker.getOldConstructor(), maker.getNewConstructor())),
                        type.getMethods().stream()
                                .map(method -> new Member(method, method.getOldMethod(), method.getNewMethod())))
                .flatMap(members -> members);
    }

    /** Such as a new toString, which callers could use before. A bridge has the signature that generics erase to. */
    private static boolean overridesWhatIsOffered(CtMember member) {
        if (!(member instanceof CtMethod method)) {
            return false;
        }
        CtClass owner = method.getDeclaringClass();
        List<String> signatures = Stream.of(owner.getDeclaredMethods())
                .filter(other -> other.getName().equals(method.getName()))
                .filter(other -> other.getSignature().equals(method.getSignature())
                        || (other.getMethodInfo().getAccessFlags() & AccessFlag.BRIDGE) != 0)
                .map(CtMethod::getSignature)
                .toList();
        return parents(owner)
                .filter(parent -> visible(parent) && !internal(parent))
                .flatMap(parent -> Stream.of(parent.getDeclaredMethods()))
                .filter(inherited -> visible(inherited) && !internal(mark(inherited)))
                .anyMatch(inherited ->
                        inherited.getName().equals(method.getName()) && signatures.contains(inherited.getSignature()));
    }

    private static Stream<CtClass> parents(CtClass type) {
        return Stream.concat(
                        Stream.ofNullable(unchecked(type::getSuperclass)), Stream.of(unchecked(type::getInterfaces)))
                .flatMap(parent -> Stream.concat(Stream.of(parent), parents(parent)));
    }

    /** The class, and those that it is nested in. */
    private static Stream<CtClass> outwards(CtClass type) {
        return Stream.iterate(type, inner -> inner != null, inner -> unchecked(inner::getDeclaringClass));
    }

    private static boolean visible(CtClass type) {
        return outwards(type).allMatch(each -> visible(each.getModifiers()));
    }

    private static boolean visible(CtMember member) {
        return visible(member.getModifiers());
    }

    private static boolean visible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static boolean internal(CtClass type) {
        return outwards(type).anyMatch(each -> internal(mark(each)));
    }

    private static boolean internal(Optional<API> mark) {
        return mark.filter(api -> api.status() == API.Status.INTERNAL).isPresent();
    }

    private static boolean marked(CtClass type) {
        return outwards(type).anyMatch(each -> mark(each).isPresent());
    }

    private static Optional<API> mark(CtClass type) {
        return Optional.ofNullable((API) unchecked(() -> type.getAnnotation(API.class)));
    }

    private static Optional<API> mark(CtMember member) {
        return Optional.ofNullable((API) unchecked(() -> member.getAnnotation(API.class)));
    }

    private static String name(CtMember member) {
        return member instanceof CtBehavior code
                ? code.getLongName()
                : member.getDeclaringClass().getName() + "." + member.getName();
    }

    private static List<JApiCmpArchive> archives(List<Path> jars) {
        return jars.stream().map(jar -> new JApiCmpArchive(jar.toFile(), "")).toList();
    }
}
