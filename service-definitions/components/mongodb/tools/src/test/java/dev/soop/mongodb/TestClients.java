package dev.soop.mongodb;

import com.mongodb.MongoClientSettings;
import com.mongodb.MongoCredential;
import com.mongodb.ServerAddress;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import java.util.List;
import java.util.concurrent.TimeUnit;

final class TestClients {
    private TestClients() {}

    /** Leaves the mechanism to be negotiated, as a plain URI does. */
    static MongoClient connect(int port, String user, String password, String source) {
        return MongoClients.create(MongoClientSettings.builder()
                .credential(MongoCredential.createCredential(user, source, password.toCharArray()))
                .applyToClusterSettings(cluster -> cluster.hosts(List.of(new ServerAddress("127.0.0.1", port)))
                        .serverSelectionTimeout(10, TimeUnit.SECONDS))
                .build());
    }
}
