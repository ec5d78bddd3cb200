package dev.soop.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.definition.NodeId;
import dev.soop.node.Layout;
import dev.soop.node.Machine;
import dev.soop.node.Script;
import dev.soop.node.Transport;
import dev.soop.provider.Provider;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;

/** Nodes in memory, by the thousand. They run no shell: each knows what soop's scripts would answer if all went well. */
final class SimulatedFleet implements Provider {
    private static final List<String> SCRIPTS =
            List.of("lock", "observe", "store", "inventory", "stage", "switch", "run", "read", "renew", "unlock");
    private static final Pattern WORD = Pattern.compile("'([^']*)'");

    final AtomicLong calls = new AtomicLong();
    final AtomicInteger mostAtOnce = new AtomicInteger();
    private final AtomicInteger open = new AtomicInteger();
    private final Map<NodeId, Machine> machines = new ConcurrentHashMap<>();
    private final Map<String, String> names = new TreeMap<>();

    SimulatedFleet() {
        SCRIPTS.forEach(name ->
                names.put(Script.named(name).text().replace("\\", "\\\\").replace("\n", "\\n"), name));
    }

    @Override
    public Inventory find(String domain) {
        return new Inventory(List.copyOf(machines.values()), List.of());
    }

    @Override
    public List<Machine> create(List<Order> orders) {
        return orders.stream()
                .map(order -> machines.computeIfAbsent(order.id(), Simulated::new))
                .toList();
    }

    @Override
    public void destroy(Machine machine) {
        machines.remove(machine.id());
    }

    private final class Simulated implements Machine, Transport {
        private final NodeId id;
        private final Map<String, String> running = new TreeMap<>();
        private String lock = "";
        private String record = "";

        Simulated(NodeId id) {
            this.id = id;
        }

        /** The arguments begin with the root, the user and the token. */
        synchronized String answer(String script, List<String> arguments) {
            switch (script) {
                case "lock" -> lock = "lock " + arguments.get(2) + " 0 someone\n";
                case "unlock" -> lock = "";
                case "store" -> record = arguments.get(3).isEmpty() ? record : "record " + arguments.get(3) + "\n";
                case "switch" -> running.put(arguments.get(3), arguments.get(4));
                default -> {}
            }
            if (!List.of("lock", "observe", "store").contains(script)) {
                return "";
            }
            StringBuilder report = new StringBuilder(lock + record);
            running.forEach(
                    (name, release) -> report.append("component " + name + " " + release + " running 7 0 intact \n"));
            return report.toString();
        }

        @Override
        public Session open() {
            mostAtOnce.accumulateAndGet(open.incrementAndGet(), Math::max);
            return new Exchange(this);
        }

        @Override
        public NodeId id() {
            return id;
        }

        @Override
        public String location() {
            return address();
        }

        @Override
        public String address() {
            return id.name() + ".invalid";
        }

        @Override
        public Layout layout() {
            return new Layout("/soop", null);
        }

        @Override
        public Transport transport() {
            return this;
        }

        @Override
        public Connection connect(String address, int port) {
            throw new AssertionError("a simulated node has no ports");
        }

        @Override
        public List<String> terminal(String script, boolean tty) {
            throw new AssertionError("a simulated node has no terminal");
        }
    }

    private final class Exchange implements Transport.Session {
        private final CompletableFuture<String> line = new CompletableFuture<>();
        private final Simulated node;

        Exchange(Simulated node) {
            this.node = node;
        }

        @Override
        public OutputStream input() {
            return new ByteArrayOutputStream() {
                @Override
                public void close() {
                    String sent = toString(UTF_8);
                    line.complete(sent.substring(0, sent.indexOf('\n')));
                }
            };
        }

        @Override
        public InputStream output() {
            String sent = line.join();
            String text =
                    names.keySet().stream().filter(sent::endsWith).findFirst().orElseThrow();
            List<String> arguments = new ArrayList<>();
            WORD.matcher(sent.substring(0, sent.length() - text.length()))
                    .results()
                    .forEach(word -> arguments.add(word.group(1)));
            if (!names.get(text).equals("renew")) {
                calls.incrementAndGet();
            }
            return new ByteArrayInputStream(
                    node.answer(names.get(text), arguments).getBytes(UTF_8));
        }

        @Override
        public InputStream errors() {
            return InputStream.nullInputStream();
        }

        @Override
        public int exitStatus() {
            return 0;
        }

        @Override
        public void close() {
            open.decrementAndGet();
        }
    }
}
