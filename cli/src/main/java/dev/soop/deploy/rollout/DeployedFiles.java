package dev.soop.deploy.rollout;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.soop.artifact.Artifact;
import dev.soop.artifact.Repository;
import dev.soop.base.Content;
import dev.soop.base.Failure;
import dev.soop.base.Sha256;
import dev.soop.deploy.DesiredService;
import dev.soop.deploy.Observed;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.node.Stock;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The files of a deployment whose artifact is not at hand: from another node, the repository, or this machine's cache. */
@API(status = API.Status.INTERNAL)
public final class DeployedFiles implements AutoCloseable {
    private final Observed observed;
    private final Repository repository;
    private final @Nullable WorkingCopyCache cache;
    private final Map<Machine, Stock> stocks = new HashMap<>();
    private final Map<String, Optional<Artifact>> stored = new HashMap<>();
    private final Map<String, Path> fetched = new HashMap<>();

    public DeployedFiles(Observed observed, Repository repository) {
        this(observed, repository, null);
    }

    DeployedFiles(Observed observed, Repository repository, @Nullable WorkingCopyCache cache) {
        this.cache = cache;
        this.observed = observed;
        this.repository = repository;
    }

    public Content content(DesiredService service, Artifact.Entry entry) {
        return () -> find(service, entry).open();
    }

    private synchronized Content find(DesiredService service, Artifact.Entry entry) throws IOException {
        if (fetched.containsKey(entry.sha256()) || fetch(service, entry)) {
            Path copy = requireNonNull(fetched.get(entry.sha256()));
            return () -> Files.newInputStream(copy);
        }
        return stored.computeIfAbsent(
                        service.name(),
                        name -> repository.find(name, service.definition().version()))
                .filter(artifact ->
                        artifact.digest().equals(service.deployment().digest()))
                .flatMap(artifact -> artifact.content(entry.path()))
                .or(() -> Optional.ofNullable(cache)
                        .flatMap(kept -> kept.find(service.name(), entry.sha256()))
                        .map(file -> () -> Files.newInputStream(file)))
                .orElseThrow(() -> Failure.failed(
                        "neither a node nor the repository has %s of %s %s. Deploy that version from its sources."
                                .formatted(
                                        entry.path(),
                                        service.name(),
                                        service.deployment().label())));
    }

    private boolean fetch(DesiredService service, Artifact.Entry entry) throws IOException {
        Path copy = Files.createTempFile("soop-", ".part");
        try {
            for (ObservedNode peer : observed.holders(service.name()).toList()) {
                Optional<String> path = stocks.computeIfAbsent(
                                peer.node().machine(), absent -> stock(peer.node(), service))
                        .find(entry.sha256());
                if (path.isPresent() && download(peer.node(), path.get(), copy).equals(entry.sha256())) {
                    fetched.put(entry.sha256(), copy);
                    return true;
                }
            }
            return false;
        } finally {
            if (!fetched.containsKey(entry.sha256())) {
                Files.delete(copy);
            }
        }
    }

    private static Stock stock(Node node, DesiredService service) {
        Set<String> digests = service.artifact().entries().stream()
                .map(Artifact.Entry::sha256)
                .collect(toSet());
        return node.releases().stock(List.of(), digests, false);
    }

    private static String download(Node node, String path, Path copy) throws IOException {
        MessageDigest digest = Sha256.start();
        try (OutputStream out = new DigestOutputStream(Files.newOutputStream(copy), digest)) {
            return node.files().read(path, out) ? Sha256.finish(digest) : "";
        }
    }

    @Override
    public synchronized void close() {
        fetched.values().forEach(copy -> copy.toFile().delete());
    }
}
