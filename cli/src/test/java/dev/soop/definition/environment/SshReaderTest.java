package dev.soop.definition.environment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.definition.PoolHost;
import dev.soop.definition.ProviderSettings;
import dev.soop.definition.SshAddress;
import dev.soop.definition.SshSettings;
import dev.soop.definition.TestWorkspace;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SshReaderTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "db1,,db1,",
        "ada@10.0.0.1:2222,ada,10.0.0.1,2222",
        "ada@corp.example@db1,ada@corp.example,db1,",
        "ssh://ada@db1:22,ada,db1,22",
        "fd00::22,,fd00::22,",
        "[fd00::1]:22,,fd00::1,22",
        "root@fe80::1%eth0,root,fe80::1%eth0,"
    })
    void hostsAreReadAsSshTakesThem(String typed, String user, String host, Integer port) {
        SshAddress address = new SshAddress(user, host, port);
        assertThat(SshAddress.parse(typed)).contains(address);
        assertThat(SshAddress.parse(address.toString())).contains(address);
    }

    @Test
    void hostsOwnKeysAndTheDefaultsAreKept() {
        ProviderSettings.Ssh pool = (ProviderSettings.Ssh)
                workspace("""
                hosts: [{host: db1, user: ada, port: 2222, key: ~/k, jump: none, size: Large, roles: db}]
                ssh: {jump: [a, "b:2, c"], key: keys/k}
                """).open().environment("hosts").provider();

        PoolHost host = pool.hosts().get(0);
        assertThat(host.destination()).hasToString("ada@db1:2222");
        assertThat(host.access().over(pool.ssh().access()))
                .isEqualTo(new SshSettings.Access("ada", 2222, folder.resolve("home/k"), List.of()));
        assertThat(host.size()).isEqualTo("large");
        assertThat(pool.ssh().access().jump()).hasToString("[a, b:2, c]");
        assertThat(pool.ssh().access().key()).isEqualTo(folder.resolve("keys/k"));
        assertThat(pool.ssh().sudo()).isTrue();
        assertThat(pool.root()).isEqualTo("/var/lib/soop");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ssh: {user: a}                          | needs the key "hosts"
            hosts: []                               | at least one host
            hosts: [-v]                             | host must be [user@]host[:port]
            hosts: [db 1]                           | host must be [user@]host[:port]
            hosts: ['db:70000']                     | host must be [user@]host[:port]
            hosts: [{size: small}]                  | needs the key "host"
            hosts: [{host: a@db, user: b}]          | names a user already
            hosts: [{host: db, adress: 10.0.0.1}]   | Did you mean "address"?
            hosts: [{host: db, address: 'a:80'}]    | an IP address or a host name
            hosts: db; ssh: {jump: 'a,'}            | jump must be
            hosts: db; ssh: {timeout: 5}            | a time with its unit
            hosts: db; ssh: {key: A PRIVATE KEY}    | key must be the path of a file.
            hosts: db; root: soop                   | an absolute path
            hosts: db; root: /                      | an absolute path
            hosts: db; root: /srv/my soop           | an absolute path
            hosts: db; root: /srv/soop/..           | an absolute path
            hosts: db; root: /opt/                  | such as /opt/soop
            hosts: db; root: ~/soop                 | only where ssh.sudo is false
            """)
    void mistakesAreNamedWithTheirPlace(String keys, String message) {
        assertThat(workspace(keys.replace("; ", "\n")).problems())
                .singleElement()
                .asString()
                .startsWith("hosts.yaml:")
                .contains(message);
    }

    private TestWorkspace workspace(String keys) {
        return new TestWorkspace(folder).write("environments/hosts.yaml", "provider: ssh\n" + keys);
    }
}
