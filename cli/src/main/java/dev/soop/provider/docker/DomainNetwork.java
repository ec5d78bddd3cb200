package dev.soop.provider.docker;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.base.Sha256;
import dev.soop.provider.docker.Docker.DockerResult;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The network of one domain. */
record DomainNetwork(Docker docker, String environment, String domain) {
    private static final int TRIES = 8;
    private static final String DESCRIPTION = "{{.Id}} {{.Name}} {{index .Labels \"" + Labels.SUBNET + "\"}}";

    private record Found(String id, String name, String subnet) {}

    String name() {
        return "soop-" + domain + "-" + Sha256.of(environment).substring(0, 6);
    }

    /** @param members the domain's containers, whose subnet it must have if it has to be made again */
    DockerSubnet ensure(List<Container> members) {
        DockerResult made = new DockerResult(false, "", "it exists more than once");
        for (int attempt = 0; attempt < TRIES; attempt++) {
            List<Found> found = named();
            if (found.size() == 1) {
                return new DockerSubnet(found.get(0).subnet());
            } else if (found.isEmpty()) {
                String subnet =
                        members.isEmpty() ? freeSubnet() : members.get(0).subnet();
                made = create(name(), subnet);
                if (made.ok() && named().size() == 1) {
                    return new DockerSubnet(subnet);
                } else if (made.ok()) {
                    // Older engines let two runs make networks of one name. Whoever sees both gives way.
                    docker.run("network", "rm", made.output().strip());
                }
            }
            Parallel.pause(Duration.ofMillis(200 + new SecureRandom().nextInt(600)));
        }
        throw made.failure(
                "Docker cannot make the network " + name() + ". See `docker network ls` for what is in its way.");
    }

    void remove() {
        for (Found network : all()) {
            DockerResult reply = docker.run("network", "rm", network.id());
            if (!reply.ok() && !reply.vanished()) {
                throw reply.failure("Docker cannot remove the network %s. Disconnect what still uses it."
                        .formatted(network.name()));
            }
        }
    }

    /**
     * Containers can have fixed addresses only in a subnet that was asked for by number. A network made without one shows
     * which is free of this machine's routes and of Docker's other networks.
     */
    private String freeSubnet() {
        String probe = name() + "-" + UUID.randomUUID();
        create(probe, "").orFail("Docker cannot make a network. If it has too many, run `docker network prune`.");
        try {
            Matcher subnet = Pattern.compile("[0-9.]{7,}/[0-9]+")
                    .matcher(docker.run("network", "inspect", probe).orFail("Docker lost the network " + probe + "."));
            if (!subnet.find()) {
                throw Failure.failed("Docker gives new networks no IPv4 subnet. Check its default-address-pools.");
            }
            return subnet.group();
        } finally {
            docker.run("network", "rm", probe);
        }
    }

    private DockerResult create(String name, String subnet) {
        List<String> line = new ArrayList<>(List.of("network", "create"));
        Map<String, String> labels = Labels.ofDomain(environment, domain);
        if (!subnet.isEmpty()) {
            line.add("--subnet=" + subnet);
            labels.put(Labels.SUBNET, subnet);
        }
        line.addAll(Labels.options(labels));
        line.add(name);
        return docker.run(line);
    }

    private List<Found> named() {
        return all().stream().filter(network -> network.name().equals(name())).toList();
    }

    private List<Found> all() {
        return docker.inspect("network", Labels.ofDomain(environment, domain), DESCRIPTION).stream()
                .map(line -> (line + " ").split(" ", 3))
                .map(words -> new Found(words[0], words[1], words[2].strip()))
                .toList();
    }
}
