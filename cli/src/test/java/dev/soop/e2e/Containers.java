package dev.soop.e2e;

import com.github.dockerjava.api.DockerClient;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.ResourceReaper;
import org.testcontainers.utility.TestcontainersConfiguration;

/** Testcontainers, set up so that it never pulls an image, however the tests were started. */
final class Containers {
    private Containers() {}

    static synchronized DockerClient engine(String image) {
        Properties settings = TestcontainersConfiguration.getInstance().getUserProperties();
        settings.setProperty("checks.disable", "true");
        settings.setProperty("host.override", "127.0.0.1");
        settings.setProperty("tinyimage.container.image", image);
        Sandbox.unchecked(Containers::cleanUpWithoutRyuk);
        String rig = "Docker and the image " + image + " (.ci/rigs/docker.sh up)";
        Rigs.require(DockerClientFactory.instance().isDockerAvailable(), rig);
        DockerClient docker = DockerClientFactory.instance().client();
        Rigs.require(!docker.listImagesCmd().withReferenceFilter(image).exec().isEmpty(), rig);
        return docker;
    }

    /** What carries these is removed when the JVM ends, at the latest. */
    @SuppressWarnings("deprecation")
    static Map<String, String> labels() {
        Map<String, String> labels = new HashMap<>(DockerClientFactory.DEFAULT_LABELS);
        labels.putAll(ResourceReaper.instance().getLabels());
        labels.put("soop-test", "true");
        return labels;
    }

    static GenericContainer<?> of(String image) {
        GenericContainer<?> container = new GenericContainer<>(DockerImageName.parse(image));
        return container
                .withImagePullPolicy(name -> false)
                .withLabel("soop-test", "true")
                .withCreateContainerCmdModifier(create -> create.getHostConfig().withInit(true));
    }

    /** Ryuk is an image to pull. Only a variable turns it off, and a JVM cannot set its own; this has the same effect. */
    private static Object cleanUpWithoutRyuk() throws ReflectiveOperationException {
        Field reaper = ResourceReaper.class.getDeclaredField("instance");
        reaper.setAccessible(true);
        if (reaper.get(null) == null) {
            Constructor<?> onExit = Class.forName("org.testcontainers.utility.JVMHookResourceReaper")
                    .getDeclaredConstructor();
            onExit.setAccessible(true);
            reaper.set(null, onExit.newInstance());
        }
        return reaper.get(null);
    }
}
