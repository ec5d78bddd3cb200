package dev.soop.provider.cloud;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.definition.NodeId;
import dev.soop.node.ProcessSession;
import dev.soop.node.Transport;
import dev.soop.node.ssh.SshKey;
import dev.soop.provider.guest.BootKey;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BootRetryTest {
    private static final NodeId NODE = new NodeId("dev", "shop", "web", 1);

    private final SshKey own = BootKey.generate().publicHalf();
    private final TaggedInstance launched = new TaggedInstance(new Cloud.Instance(
            "a",
            NODE,
            Cloud.State.RUNNING,
            Instant.EPOCH,
            "small",
            null,
            null,
            Map.of(TaggedInstance.BOOT_KEY, BootKey.generate().publicHalf().toString())));

    @Test
    void hostKeyThatAnotherRunHasPutInPlaceIsLearnedFromTheTags() {
        BootRetry retry = retryAmong(
                launched.with(Map.of(TaggedInstance.HOST_KEY, own.toString(), TaggedInstance.READY, "true")));

        assertThat(retry.until(launched, this::connect, "flush").status()).isZero();
    }

    @Test
    void hostKeyThatNoTagNamesIsNeverTrusted() {
        assertThatThrownBy(() -> retryAmong(launched).until(launched, this::connect, "flush"))
                .hasMessageContaining("wrong host key");
    }

    @Test
    void machineThatAnotherRunHasRemovedIsNotWaitedFor() {
        assertThatThrownBy(() -> retryAmong().until(launched, this::connect, "flush"))
                .hasMessageContaining("was removed");
    }

    private static BootRetry retryAmong(TaggedInstance... listed) {
        Cloud cloud = (Cloud) Proxy.newProxyInstance(
                Cloud.class.getClassLoader(),
                new Class<?>[] {Cloud.class},
                (proxy, method, arguments) ->
                        Stream.of(listed).map(TaggedInstance::instance).toList());
        return new BootRetry(new InstanceList(cloud), Duration.ofSeconds(1));
    }

    /** A machine that shows its own key, and takes any script without running it. */
    private Transport connect(TaggedInstance guest) {
        return new Transport() {
            @Override
            public Session open() throws IOException {
                if (!guest.hostKeys().contains(own)) {
                    throw new IOException("wrong host key");
                }
                return new ProcessSession(new ProcessBuilder("sh", "-c", "read -r first; sleep 0.1").start());
            }

            @Override
            public Connection connect(String address, int port) {
                throw new UnsupportedOperationException();
            }

            @Override
            public List<String> terminal(String script, boolean tty) {
                throw new UnsupportedOperationException();
            }
        };
    }
}
