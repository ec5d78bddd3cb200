package dev.soop.definition;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A supervised process with its files.
 *
 * @param files every single file, with folders already expanded
 * @param stopTimeout how long the process has between {@code stopSignal}, a name without SIG, and SIGKILL
 * @param formerly its earlier name, whose data it keeps
 */
public record Component(
        String name,
        List<PlainFile> files,
        List<TemplateFile> templates,
        List<SystemPackage> packages,
        Map<String, Integer> ports,
        List<String> publicPorts,
        List<Need> needs,
        Map<String, Template> env,
        String run,
        @Nullable Ready ready,
        Hooks hooks,
        Duration stopTimeout,
        @API(status = API.Status.INTERNAL) String stopSignal,
        @API(status = API.Status.INTERNAL) @Nullable String formerly) {
    @API(status = API.Status.INTERNAL)
    public Component {}

    public Component(
            String name,
            List<PlainFile> files,
            List<TemplateFile> templates,
            List<SystemPackage> packages,
            Map<String, Integer> ports,
            List<String> publicPorts,
            List<Need> needs,
            Map<String, Template> env,
            String run,
            @Nullable Ready ready,
            Hooks hooks,
            Duration stopTimeout) {
        this(
                name,
                files,
                templates,
                packages,
                ports,
                publicPorts,
                needs,
                env,
                run,
                ready,
                hooks,
                stopTimeout,
                "TERM",
                null);
    }

    /**
     * @param source its path in the artifact
     * @param target its path in the release
     */
    public record PlainFile(String source, String target, int mode) {}

    public record TemplateFile(Template template, String target, int mode) {}

    /**
     * A component that must be ready first; {@code service} is filled in for the component's own service too.
     *
     * @param optional whether its role may have no nodes
     */
    public record Need(String service, String component, boolean optional, Position position) {}

    /** Either {@code exec}, or {@code port} (a name) with an optional {@code http} path. */
    public record Ready(
            @Nullable String port,
            @Nullable Template http,
            @Nullable String exec,
            Duration timeout) {}

    /** @param irreversible whether earlier versions cannot run on the data that {@code migrate} leaves */
    public record Hooks(
            @Nullable Hook install,
            @Nullable Hook migrate,
            @Nullable Hook drain,
            @Nullable Hook leader,
            @Nullable Hook leave,
            boolean irreversible) {

        /** Whether the component's nodes depend on one another, as the members of a cluster do. */
        public boolean formGroup() {
            return leader != null || leave != null;
        }
    }

    public record Hook(String run, Duration timeout) {}
}
