package dev.soop.provider.ssh;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.ProviderSettings;
import dev.soop.node.Machine;
import dev.soop.node.Operator;
import dev.soop.node.ssh.Ssh;
import dev.soop.node.ssh.SshException;
import dev.soop.provider.Check;
import dev.soop.provider.Listing;
import dev.soop.provider.Provider;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apiguardian.api.API;

/** A pool of existing hosts. A node is a host, or a slot of one, that carries the node's claim. */
public final class SshProvider implements Provider {
    private final Ssh ssh;
    private final List<PoolMember> pool;
    /** Since the last listing. Claiming does not wait for these again. */
    private volatile Map<PoolMember, String> down = Map.of();

    public SshProvider(Caller caller, ProviderSettings.Ssh settings, Operator operator) {
        this.ssh = new Ssh(caller, settings.ssh(), operator);
        this.pool = IntStream.range(0, settings.hosts().size())
                .mapToObj(position -> new PoolMember(position, settings, ssh))
                .toList();
    }

    @Override
    public Listing list() {
        PoolStatus poolStatus = PoolStatus.ofThoseThatAnswer(pool);
        Map<String, Inventory> domains = new HashMap<>();
        poolStatus.machines().forEach((domain, machines) -> domains.put(domain, new Inventory(machines, List.of())));
        return new Listing(domains, poolStatus.reasons(), List.of());
    }

    @Override
    public List<Check> checks() {
        return pool.stream()
                .map(member -> new Check("host " + member, () -> examine(member)))
                .toList();
    }

    private static String examine(PoolMember member) {
        HostStatus host = member.look();
        Check.requireNodeTools(host.transport(), member.toString());
        if (host.leftover() != null) {
            throw Failure.failed(host.describe() + ".");
        }
        member.requireUsableRoot();
        requireForwarding(host);
        return host.describe();
    }

    /** Nothing listens on port 1, and a host that would forward says so in other words than one that will not. */
    private static void requireForwarding(HostStatus host) {
        Optional<SshException> refusal = Optional.empty();
        for (String address : List.of(host.address(), "127.0.0.1")) {
            try {
                host.transport().connect(address, 1).close();
                return;
            } catch (IOException e) {
                refusal = SshException.in(e);
                if (refusal.isEmpty()) {
                    return;
                }
            }
        }
        throw Failure.failed(Failure.describe(refusal.orElseThrow())
                + " HTTP and port checks, and tunnels, need that for the services' ports.");
    }

    @Override
    public Inventory find(String domain) {
        PoolStatus poolStatus = PoolStatus.of(pool, Map.of());
        down = poolStatus.down();
        return new Inventory(poolStatus.machines().getOrDefault(domain, List.of()), poolStatus.reasons());
    }

    @Override
    @API(status = API.Status.INTERNAL)
    public List<Machine> checkCreate(List<Order> orders) {
        return new HostClaims(pool, orders, PoolStatus.of(pool, down)).check();
    }

    @Override
    public List<Machine> create(List<Order> orders) {
        return new HostClaims(pool, orders, PoolStatus.of(pool, down)).run();
    }

    @Override
    public void destroy(Machine machine) {
        HostMachine host = (HostMachine) machine;
        host.member().release(host.held(), host.layout().user());
    }

    @Override
    public void close() {
        ssh.close();
    }
}
