package dev.soop.provider.ssh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.definition.ProviderSettings;
import dev.soop.e2e.Relay;
import dev.soop.e2e.SshHosts;
import dev.soop.node.Layout;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.node.NodeFailure;
import dev.soop.node.record.Depth;
import dev.soop.node.ssh.Ssh;
import dev.soop.node.ssh.SshUser;
import dev.soop.provider.Provider;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(300)
class SshProviderIT {
    private static final String ROOT = SshHosts.ROOT;

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 4).withDisk(1);

    @RegisterExtension
    final SshUser user = new SshUser(HOSTS);

    private final SshHosts.Host first = HOSTS.get(0);
    private final SshHosts.Host second = HOSTS.get(1);

    @Test
    void claimsAreFoundAdoptedAndReleased() {
        Provider provider = pool(HOSTS.all());
        assertThat(provider.find("a").machines()).isEmpty();

        List<Machine> made = provider.create(orders("a", 2));

        assertThat(provider.find("a").machines()).containsExactlyInAnyOrderElementsOf(made);
        assertThat(provider.find("b").machines()).isEmpty();
        assertThat(places(pool(HOSTS.all()).create(orders("a", 3)))).hasSize(3).containsAllEntriesOf(places(made));
        Machine machine = made.get(0);
        SshHosts.Host host = HOSTS.of("a-shop-web-1");
        assertThat(machine.address()).isEqualTo(host.address());
        assertThat(machine.layout()).isEqualTo(new Layout(ROOT, "soop"));

        HOSTS.sh(host, "cd " + ROOT + "; ln -s t lock; touch lease.t lease.old .hidden 'a b'");
        provider.destroy(machine);
        assertThatThrownBy(() -> new Node(machine, "late").lease().take("one who listed it before", "", Depth.QUICK))
                .isInstanceOf(NodeFailure.class);
        assertThat(HOSTS.sh(host, "ls -A " + ROOT)).isEmpty();

        pool(List.of(host)).create(orders("b", 1));
        provider.destroy(machine);
        assertThat(HOSTS.of("b-shop-web-1")).isEqualTo(host);
    }

    @Test
    void runsAtOnceNeverShareAHostOrSplitANode() {
        List<Provider> runs = Stream.generate(() -> pool(HOSTS.all())).limit(4).toList();
        for (int round = 0; round < 5; round++) {
            List<String> domains = List.of("a" + round, "b" + round);
            List<List<Machine>> made =
                    Parallel.map(List.of(0, 1, 2, 3), run -> runs.get(run).create(orders(domains.get(run % 2), 2)));

            assertThat(places(made.get(0))).isEqualTo(places(made.get(2)));
            assertThat(places(made.get(1))).isEqualTo(places(made.get(3)));
            assertThat(Stream.of(0, 1)
                            .flatMap(run -> made.get(run).stream())
                            .map(Machine::address)
                            .distinct())
                    .hasSize(4);
            Parallel.each(List.of(0, 1), run -> made.get(run).forEach(runs.get(run)::destroy));
        }
    }

    @Test
    void poolThatIsTooSmallSaysWhoHasWhatAndClaimsNothing() {
        pool(List.of(first)).create(orders("other", 1));
        Provider provider = pool(List.of(
                first, second, "root@" + second, HOSTS.get(2) + ":1", "{host: " + HOSTS.get(3) + ", size: large}"));

        assertThat(provider.find("a").unreachable())
                .singleElement()
                .asString()
                .contains(":1 is unreachable: Connection refused");
        assertThatThrownBy(() -> provider.create(orders("a", 2)))
                .hasMessageContainingAll(
                        "no host is left for a-shop-web-2 (small)",
                        "Nothing was claimed",
                        first + " is taken by other-shop-web-1",
                        "root@" + second + " is the same host as " + second,
                        ":1 is unreachable",
                        "is free, for size large");
        assertThat(HOSTS.claims()).containsOnlyKeys(first);
    }

    @Test
    void hostUnderTwoNamesIsOneMachineAndListensOnItsOwnAddress() throws IOException {
        Relay relay = user.closing(new Relay("127.0.0.1", first));
        user.sandbox.write("known", "* " + first.hostKey());
        Provider provider = provider(
                "hosts: ['127.0.0.1:" + relay.port() + "', " + first + "], ssh: {user: deploy, knownHosts: known}");

        Machine machine = provider.create(orders("a", 1)).get(0);

        assertThat(provider.find("a").machines()).containsExactly(machine);
        assertThat(machine.address()).isEqualTo(first.address());
        assertThat(machine.publicEndpoint(80)).isEqualTo("127.0.0.1:80");
    }

    @Test
    void nodesTakeHostsWithTheirSizeAndRole() {
        Provider provider = pool(List.of(
                "{host: " + first + ", roles: [shop.db], address: 127.0.0.2}",
                "{host: " + second + ", size: large}",
                HOSTS.get(2)));

        List<Machine> made = provider.create(
                List.of(order("a", "web", 1, "small"), order("a", "api", 1, "large"), order("a", "db", 1, "large")));

        assertThat(made).map(Machine::address).containsExactly(HOSTS.get(2).address(), second.address(), "127.0.0.2");
    }

    @Test
    void fullDiskLeavesNoClaimThereOrElsewhere() {
        HOSTS.sh(first, "mkdir " + ROOT + "/lost+found; cat /dev/zero >" + ROOT + "/lost+found/fill || :");

        assertThatThrownBy(() -> pool(List.of(first, second)).create(orders("a", 2)))
                .hasMessageContainingAll(first.address(), "the disk is full");

        assertThat(HOSTS.sh(first, "ls -A " + ROOT)).isEqualTo("lost+found");
        assertThat(HOSTS.sh(second, "ls -A " + ROOT)).isEmpty();
    }

    @Test
    void filesOfAnEarlierNodeAreNeitherHandedOnNorDeleted() {
        HOSTS.sh(first, "cd " + ROOT + "; mkdir data; touch data/ledger");
        HOSTS.sh(second, "cd " + ROOT + "; ln -s dead lock; touch lease.dead node.half-written");
        Provider provider = pool(List.of(first, second));

        assertThatThrownBy(() -> provider.create(orders("a", 2)))
                .hasMessageContaining("files that no node claims, such as " + ROOT + "/data");
        assertThat(provider.create(orders("a", 1))).map(Machine::address).containsExactly(second.address());

        assertThat(HOSTS.sh(first, "ls " + ROOT + "/data")).isEqualTo("ledger");
        assertThat(HOSTS.sh(second, "ls -A " + ROOT)).isEqualTo("node");
    }

    @Test
    void runThatFindsItsNodeClaimedElsewhereTooGivesWay() {
        ProviderSettings.Ssh settings = user.pool("hosts: " + List.of(first, second) + ", ssh: {user: deploy}");
        Ssh ssh = user.closing(new Ssh(user.caller(), settings.ssh(), user));
        List<PoolMember> members = List.of(new PoolMember(0, settings, ssh), new PoolMember(1, settings, ssh));
        PoolStatus outdated = PoolStatus.of(members, Map.of());
        Provider.Order order = orders("a", 1).get(0);
        List<HostLoad> loads = outdated.hosts().stream().map(HostStatus::load).toList();
        int secondChoice = 1 - new HostRanking(order, loads).best(order.id()).orElseThrow();
        members.get(secondChoice).claim(members.get(secondChoice).claimFor(order, "theirs"));

        assertThatThrownBy(new HostClaims(members, orders("a", 1), outdated)::run)
                .isInstanceOfSatisfying(
                        Failure.class, failure -> assertThat(failure.exitCode()).isEqualTo(ExitCode.LOCKED));
        assertThat(HOSTS.claims()).containsOnlyKeys(HOSTS.get(secondChoice));
    }

    @Test
    void rootFolderIsMadeOnlyByAClaimAndIsOpenToWhoRunsTheServices() {
        HOSTS.sh(first, "echo 'umask 077' >~deploy/.bashrc; chmod 700 /root");
        Provider own = provider("hosts: deploy@" + first + ", ssh: {sudo: false}");
        own.find("a");
        assertThat(HOSTS.sh(first, "ls -A ~deploy")).doesNotContain(".soop-node");
        assertThat(own.create(orders("a", 1)).get(0).layout()).isEqualTo(new Layout("/home/deploy/.soop-node", null));
        assertThat(HOSTS.sh(first, "stat -c '%U %a' ~deploy/.soop-node")).isEqualTo("deploy 700");

        Provider deep = provider("hosts: deploy@" + first + ", root: /srv/deep/soop");
        Machine machine = deep.create(orders("a", 1)).get(0);
        assertThat(HOSTS.sh(first, "stat -c %a /srv/deep /srv/deep/soop")).isEqualTo("755\n755");
        deep.destroy(machine);
        assertThat(HOSTS.sh(first, "ls -A /srv/deep")).isEmpty();

        assertThatThrownBy(() -> provider("hosts: deploy@" + first + ", root: /root/soop")
                        .create(orders("a", 1)))
                .hasMessageContaining("the user soop could not enter /root");
    }

    @Test
    void hostsThatAnswerButCannotBeUsedFailTheListingTogether() {
        HOSTS.sh(first, "rm /etc/sudoers.d/deploy");
        HOSTS.sh(second, "rm ~deploy/.ssh/authorized_keys");
        HOSTS.sh(HOSTS.get(2), ": >" + ROOT + "/node");

        assertThatThrownBy(() -> pool(HOSTS.all()).find("a"))
                .hasMessageContainingAll(
                        "no sudo: deploy@" + first,
                        "key refused: cannot log in as deploy@" + second,
                        "node on " + HOSTS.get(2) + " is damaged");
    }

    private Provider pool(List<?> hosts) {
        return provider("hosts: " + hosts + ", ssh: {user: deploy}");
    }

    private Provider provider(String keys) {
        return user.closing(new SshProvider(user.caller(), user.pool(keys), user));
    }

    private static List<Provider.Order> orders(String domain, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(index -> order(domain, "web", index, "small"))
                .toList();
    }

    private static Provider.Order order(String domain, String role, int index, String size) {
        return new Provider.Order(new NodeId(domain, "shop", role, index), size, List.of());
    }

    private static Map<NodeId, String> places(List<Machine> machines) {
        return machines.stream().collect(Collectors.toMap(Machine::id, Machine::address));
    }
}
