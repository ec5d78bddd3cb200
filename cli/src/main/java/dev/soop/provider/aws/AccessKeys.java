package dev.soop.provider.aws;

import dev.soop.base.Failure;
import dev.soop.base.Secret;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What signs a request. */
record AccessKeys(String id, Secret secret, @Nullable Secret token, Instant expires) {
    static AccessKeys of(String id, String secret, Optional<String> token, Instant expires) {
        AccessKeys keys = new AccessKeys(
                id.strip(),
                new Secret(secret.strip()),
                token.map(String::strip)
                        .filter(text -> !text.isEmpty())
                        .map(Secret::new)
                        .orElse(null),
                expires);
        // The JDK would quote a header that it refuses.
        if (!keys.parts().allMatch(part -> part.matches("\\p{Graph}+"))) {
            throw Failure.badInput("An AWS key or session token is empty, or holds a space or a character outside"
                    + " ASCII. Copy it again.");
        }
        return keys;
    }

    String hideIn(String text) {
        return parts().reduce(text, (rest, part) -> rest.replace(part, Secret.MASK));
    }

    private Stream<String> parts() {
        return Stream.concat(
                Stream.of(id, secret.reveal()), Stream.ofNullable(token).map(Secret::reveal));
    }

    @Override
    public String toString() {
        return Secret.MASK;
    }
}
