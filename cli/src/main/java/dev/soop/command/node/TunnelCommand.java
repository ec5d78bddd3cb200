package dev.soop.command.node;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.Selection;
import dev.soop.node.Machine;
import dev.soop.node.Tunnel;
import dev.soop.node.Unit;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Reach a component's port, private ones too, from this machine until Ctrl-C.",
        footer = {"", "Examples:", "  soop tunnel production db", "  soop tunnel production web-2 http --port 8080"})
final class TunnelCommand extends DomainCommand {
    public record Document(String domain, String node, String component, String port, String address, int localPort) {}

    @Parameters(
            index = "1",
            paramLabel = "TARGET",
            description = NodeComponent.HELP + " The first node that fits is used.")
    private String word = "";

    @Parameters(
            index = "2",
            arity = "0..1",
            paramLabel = "PORT",
            description = "The port's name, if there are several.")
    private String portName = "";

    @Option(names = "--port", paramLabel = "NUMBER", description = "The local port (default: a free one).")
    private int localPort;

    @Override
    public int run(Context context) {
        if (localPort < 0 || localPort > 65535) {
            throw Failure.badInput("--port must be from 1 to 65535.");
        }
        Map<String, NodeComponent> offers = new LinkedHashMap<>();
        NodeComponent.matching(context, List.of(word))
                .forEach(target -> ports(target).keySet().forEach(name -> offers.putIfAbsent(name, target)));
        if (portName.isEmpty() && offers.size() > 1) {
            throw Failure.badInput(
                    word + " has several ports. Name one of " + String.join(", ", offers.keySet()) + ".");
        }
        String name = portName.isEmpty() ? offers.keySet().stream().findFirst().orElse("") : portName;
        Selection.requireAmong(name, offers.keySet(), word + " has no port");
        NodeComponent target = requireNonNull(offers.get(name));
        try (Tunnel tunnel =
                Tunnel.open(target.node(), requireNonNull(ports(target).get(name)), localPort)) {
            InetSocketAddress local = tunnel.endpoint();
            Document document = new Document(
                    context.domain().id(),
                    target.seen().id().name(),
                    target.component(),
                    name,
                    local.getAddress().getHostAddress(),
                    local.getPort());
            print(
                    document,
                    "%s leads to %s of %s. Ctrl-C ends it."
                            .formatted(Machine.endpoint(document.address(), local.getPort()), name, document.node()));
            while (true) {
                Parallel.pause(Duration.ofHours(1));
            }
        }
    }

    private static Map<String, Integer> ports(NodeComponent target) {
        return target.seen().currentUnit(target.component()).map(Unit::ports).orElse(Map.of());
    }
}
