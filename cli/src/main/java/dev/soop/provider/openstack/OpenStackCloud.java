package dev.soop.provider.openstack;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.definition.NodeId;
import dev.soop.definition.OpenStackSettings;
import dev.soop.node.Operator;
import dev.soop.provider.Check;
import dev.soop.provider.Listing;
import dev.soop.provider.Provider;
import dev.soop.provider.cloud.Cloud;
import dev.soop.provider.cloud.CloudProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apiguardian.api.API;

/** One project in one region of an OpenStack cloud. */
public final class OpenStackCloud implements Cloud {
    private final OpenStackSettings settings;
    private final String environment;
    private final KeystoneSession session;
    private final IdLookup ids;
    private final Ports ports;
    private final NeutronSecurityGroups groups;
    private final Servers servers;
    private final ServerImages images;
    private final ServerLauncher launcher;

    public OpenStackCloud(Caller caller, String environment, OpenStackSettings settings) {
        this.settings = settings;
        this.environment = environment;
        session = new KeystoneSession(new OpenStackCredentials(caller, settings));
        Api nova = Api.nova(session);
        Api neutron = Api.neutron(session);
        Api glance = Api.glance(session);
        ids = new IdLookup(nova, neutron, glance);
        ports = new Ports(neutron, environment);
        groups = new NeutronSecurityGroups(neutron, ports, environment);
        servers = new Servers(nova, environment);
        images = new ServerImages(servers, glance, environment);
        launcher = new ServerLauncher(settings, ids, groups, ports, servers);
    }

    public static Provider provider(Caller caller, String environment, OpenStackSettings settings, Operator operator) {
        return new CloudProvider(
                caller, environment, settings.common(), new OpenStackCloud(caller, environment, settings), operator);
    }

    @Override
    public List<Check> checks() {
        List<Check> checks = new ArrayList<>(List.of(
                new Check("image", () -> ids.image(settings.common().image())),
                new Check("network", () -> ids.network("network", settings.network()))));
        String floating = settings.floatingNetwork();
        if (floating != null) {
            checks.add(new Check("floatingNetwork", () -> ids.network("floatingNetwork", floating)));
        }
        // A node is small unless a definition says otherwise.
        settings.common()
                .sizes()
                .forEach((size, flavor) ->
                        checks.add(new Check("size " + size, size.equals("small"), () -> ids.flavor(flavor))));
        return checks;
    }

    @Override
    public List<Instance> instances(String domain) {
        List<Server> found = servers.of(domain);
        return found.isEmpty() ? List.of() : describe(found, ports.of(domain));
    }

    private List<Instance> describe(List<Server> found, List<JsonObject> theirPorts) {
        boolean floats = settings.floatingNetwork() != null;
        Map<String, String> floating = floats ? ports.floatingAddresses() : Map.of();
        return found.stream()
                .map(server -> {
                    String address = server.portAmong(theirPorts)
                            .map(port -> floating.get(port.id()))
                            .orElse(null);
                    State state = server.overtaken(theirPorts)
                            ? State.FAILED
                            : server.state() == State.RUNNING && floats && address == null
                                    ? State.STARTING
                                    : server.state();
                    return server.instance(state, theirPorts, address);
                })
                .toList();
    }

    @Override
    public List<Listing.Origin> origins() {
        return servers.origins();
    }

    @Override
    public void prepare(String domain) {
        groups.prepare(domain);
    }

    @Override
    public List<String> alsoCreates(String domain, List<NodeId> nodes) {
        List<String> things = new ArrayList<>();
        if (groups.of(domain).isEmpty()) {
            things.add("security group " + DescriptionTags.name(environment, domain));
        }
        for (NodeId node : nodes) {
            things.add("port on " + settings.network() + " for " + node);
            if (settings.floatingNetwork() != null) {
                things.add("floating IP from " + settings.floatingNetwork() + " for " + node);
            }
            if (settings.common().diskGigabytes() != null) {
                things.add("volume of " + settings.common().diskGigabytes() + " GB for " + node);
            }
        }
        return things;
    }

    @Override
    public void admit(String domain, Set<Rule> rules, boolean exactly) {
        groups.admit(domain, rules, exactly);
    }

    @Override
    @API(status = API.Status.INTERNAL)
    public void checkLaunch(Launch launch) {
        launcher.check(launch);
    }

    @Override
    public Instance launch(Launch launch) {
        Server server = launcher.launch(launch);
        List<JsonObject> own = ports.of(server.node());
        return server.item().is("status", "BUILD")
                ? server.instance(State.STARTING, own, null)
                : describe(List.of(server), own).get(0);
    }

    @Override
    public Instance awaitRunning(Instance instance) {
        NodeId node = instance.node();
        Server server = servers.awaitActive(instance.id(), node);
        List<JsonObject> own = ports.of(node);
        JsonObject port = server.portAmong(own)
                .orElseThrow(
                        () -> Failure.failed(
                                "the server of " + node + " (" + server.id()
                                        + ") has lost the port that soop made for it. Save its data and delete it, then deploy again."));
        String network = settings.floatingNetwork();
        return server.instance(
                State.RUNNING,
                own,
                network == null ? null : ports.floatingAddress(node, port, ids.network("floatingNetwork", network)));
    }

    @Override
    public void tag(Instance instance, String key, String value) {
        servers.tag(instance.id(), instance.node(), key, value);
    }

    /** The address goes first: after a kill the server still shows that there is work left. */
    @Override
    public void terminate(Instance instance) {
        NodeId node = instance.node();
        String port = instance.tags().getOrDefault(Server.PORT, "");
        ports.release(node, port);
        servers.find(instance.id(), node.domain()).ifPresent(servers::delete);
        ports.of(node).stream().map(JsonObject::id).filter(port::equals).forEach(ports::delete);
    }

    @Override
    public List<Image> images(String domain) {
        return images.of(domain);
    }

    @Override
    public Image capture(Instance instance, String name, Map<String, String> tags) {
        return images.capture(instance.id(), instance.node(), name, tags);
    }

    @Override
    public void awaitUsable(Image image) {
        images.awaitUsable(image.id());
    }

    @Override
    public void delete(Image image) {
        images.delete(image.id());
    }

    @Override
    public void cleanUp(String domain) {
        ports.deleteAll(domain);
        // A killed run's launch can arrive late. Now that its port is gone, no further one can.
        servers.of(domain).stream()
                .filter(server -> server.overtaken(List.of()))
                .forEach(servers::delete);
        groups.delete(domain);
    }

    @Override
    public void close() {
        session.close();
    }
}
