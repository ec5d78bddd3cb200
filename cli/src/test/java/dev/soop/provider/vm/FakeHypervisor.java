package dev.soop.provider.vm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.node.Transport;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** VMs and their guests in memory, for faults that a real hypervisor does not show on demand. */
final class FakeHypervisor implements Hypervisor, GuestAccess {
    /** The end of soop's process: nothing catches it. */
    static final class Killed extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    static final class Guest {
        final Spec spec;
        final Set<String> snapshots = new HashSet<>();
        final List<String> steps = new CopyOnWriteArrayList<>();
        volatile String label = "";
        volatile boolean running;
        volatile List<Forward> forwards = List.of();

        Guest(Spec spec) {
            this.spec = spec;
        }
    }

    private static final Pattern STEP = Pattern.compile("set -- '[^']*' '[^']*' '(\\w+)'");

    final Map<Name, Guest> vms = new ConcurrentHashMap<>();
    final AtomicInteger made = new AtomicInteger();
    /** soop is killed once this many changes have been made. */
    final AtomicInteger lifetime = new AtomicInteger(Integer.MAX_VALUE);

    volatile Consumer<Guest> onStart = guest -> {};
    volatile boolean answering = true;
    volatile int status;

    Guest only() {
        assertThat(vms).hasSize(1);
        return vms.values().iterator().next();
    }

    private void change(Runnable work) {
        if (lifetime.getAndDecrement() <= 0) {
            throw new Killed();
        }
        work.run();
    }

    @Override
    public List<Vm> list(String domain) {
        return vms.values().stream()
                .filter(guest -> guest.spec.name().domain().equals(domain))
                .map(guest -> new Vm(guest.spec.name(), guest.running, guest.label))
                .toList();
    }

    @Override
    public void create(Spec spec) {
        change(() ->
                assertThat(vms.put(spec.name(), new Guest(spec))).as("a twin").isNull());
        made.incrementAndGet();
    }

    @Override
    public void label(Name vm, String label) {
        change(() -> vms.get(vm).label = label);
    }

    @Override
    public void start(Name vm, List<Forward> forwards) {
        change(() -> {
            Guest guest = vms.get(vm);
            guest.running = true;
            guest.forwards = forwards;
            onStart.accept(guest);
        });
    }

    @Override
    public void stop(Name vm) {
        change(() -> vms.get(vm).running = false);
    }

    @Override
    public void snapshot(Name vm, String snapshot) {
        change(() -> vms.get(vm).snapshots.add(snapshot));
    }

    @Override
    public void restore(Name vm, String snapshot) {
        change(() -> {
            assertThat(vms.get(vm).running).isFalse();
            assertThat(vms.get(vm).snapshots).contains(snapshot);
            vms.get(vm).steps.clear();
        });
    }

    @Override
    public void deleteSnapshot(Name vm, String snapshot) {
        change(() -> vms.get(vm).snapshots.remove(snapshot));
    }

    @Override
    public void destroy(Name vm) {
        change(() -> vms.remove(vm));
    }

    @Override
    public void cleanUp(String domain) {
        change(() -> assertThat(list(domain)).isEmpty());
    }

    @Override
    public boolean open(Label vm, Duration patience) {
        return answering && vms.get(vm.name()).running;
    }

    @Override
    public Transport to(Label vm) {
        return new Transport() {
            @Override
            public Session open() throws IOException {
                return new Step(vms.get(vm.name()));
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

    @Override
    public List<String> ownKeys() {
        return List.of();
    }

    @Override
    public void close() {}

    private final class Step implements Transport.Session {
        private final Guest guest;
        private final CompletableFuture<String> script = new CompletableFuture<>();

        Step(Guest guest) {
            this.guest = guest;
        }

        @Override
        public OutputStream input() {
            return new ByteArrayOutputStream() {
                @Override
                public void close() {
                    script.complete(toString(UTF_8));
                }
            };
        }

        @Override
        public InputStream output() {
            return InputStream.nullInputStream();
        }

        @Override
        public InputStream errors() {
            return new ByteArrayInputStream("status: error".getBytes(UTF_8));
        }

        @Override
        public int exitStatus() {
            guest.steps.add(STEP.matcher(script.join())
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1));
            return status;
        }

        @Override
        public void close() {}
    }
}
