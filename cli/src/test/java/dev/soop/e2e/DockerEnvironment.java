package dev.soop.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.base.Parallel;
import dev.soop.definition.DockerSettings;
import dev.soop.definition.NodeId;
import dev.soop.node.Script;
import dev.soop.provider.Provider;
import dev.soop.provider.docker.DockerProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Future;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** An environment of its own on the rig's engine. Afterwards its containers, networks and image are removed. */
public final class DockerEnvironment implements BeforeEachCallback, AfterEachCallback {
    public static final String BARE = "soop-rig/bare";
    public static final String FULL = "soop-rig/full";
    public static final String TINY = "service-definitions/tiny/service.yaml";

    /** The environment's name, and its domain's id. */
    public final String name = "t" + UUID.randomUUID().toString().substring(0, 8);

    private boolean present;
    private boolean madeImage;

    @Override
    public void beforeEach(ExtensionContext context) {
        present = host("docker image inspect \"$@\" >/dev/null", BARE, FULL).exit() == 0;
        Rigs.require(present, "Docker with the images of .ci/rigs/docker.sh");
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (present) {
            containers().forEach(id -> docker("rm", "--force", id));
            networks().forEach(id -> docker("network", "rm", id));
        }
        if (madeImage) {
            docker("rmi", "soop-test/" + name);
        }
    }

    public List<String> containers() {
        return labelled("ps", "--all");
    }

    public List<String> networks() {
        return labelled("network", "ls");
    }

    /** Gives the sandbox the service tiny, in the domain demo of this environment. */
    public void use(Sandbox sandbox, String image, String moreKeys) {
        Sandbox.copy(Rigs.checkout().resolve("cli/src/test/resources/workspaces/tiny"), sandbox.workspace());
        System.getenv().forEach((key, value) -> {
            if (key.startsWith("DOCKER_")) {
                sandbox.variables.put(key, value);
            }
        });
        sandbox.write(
                "environments/" + name + ".yaml", "provider: docker\nimage: " + image + "\npull: never\n" + moreKeys);
        sandbox.write("domains/demo.yaml", "id: %s\nenvironment: %s\nservices:\n  tiny: {}\n".formatted(name, name));
    }

    /** Puts a script in the place of the sandbox's docker command; it finds the real one in $docker. */
    public static void intercept(Sandbox sandbox, String script) {
        String real = Script.quote(Rigs.program("docker").toString());
        sandbox.write("bin/docker", "#!/bin/sh\ndocker=" + real + "\n" + script + "\nexec \"$docker\" \"$@\"\n");
        assertThat(sandbox.workspace().resolve("bin/docker").toFile().setExecutable(true))
                .isTrue();
        sandbox.variables.put("PATH", sandbox.workspace().resolve("bin") + ":" + System.getenv("PATH"));
    }

    public Provider provider(String image, boolean systemd) {
        return new DockerProvider(Caller.current(), name, new DockerSettings(image, Map.of(), systemd, false));
    }

    public Provider.Order order(int index) {
        return new Provider.Order(new NodeId(name, "tiny", "web", index), "small", List.of());
    }

    /** The container of the first node. */
    public String web() {
        return order(1).id().name();
    }

    /** An image that holds BusyBox, its C library, and nothing else. */
    public String busyBoxImage() {
        String tree = """
                mkdir -p /tree/bin /tree/etc /tree/tmp && cd /tree && cp /bin/busybox bin/
                for tool in $(busybox --list); do ln bin/busybox "bin/$tool"; done
                cp -L --parents $(ldd /bin/busybox | grep -o '/[^ ]*') .
                echo root:x:0:0::/:/bin/sh >etc/passwd && echo root:x:0: >etc/group && tar -c .""";
        String image = "soop-test/" + name;
        host(
                        "docker run --rm --pull never --network none \"$1\" sh -c \"$2\" | docker import - \"$3\"",
                        BARE,
                        tree,
                        image)
                .ok();
        madeImage = true;
        return image;
    }

    /** Runs a script as root on the first node, and expects success. */
    public String root(String script) {
        return docker("exec", "-w", "/", web(), "sh", "-ec", script);
    }

    public static String docker(String... arguments) {
        return host("exec docker \"$@\"", arguments).ok().out().strip();
    }

    private List<String> labelled(String command, String word) {
        return docker(command, word, "--quiet", "--filter=label=dev.soop.environment=" + name)
                .lines()
                .toList();
    }

    private static Result host(String script, String... arguments) {
        List<String> line = new ArrayList<>(List.of("/bin/sh", "-c", script, "sh"));
        line.addAll(List.of(arguments));
        return Sandbox.unchecked(() -> {
            Process process = new ProcessBuilder(line).start();
            Future<byte[]> errors = Parallel.start(process.getErrorStream()::readAllBytes);
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Result(process.waitFor(), output, new String(errors.get(), UTF_8));
        });
    }
}
