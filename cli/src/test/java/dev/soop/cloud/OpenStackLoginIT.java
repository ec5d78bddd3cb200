package dev.soop.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Json;
import dev.soop.base.Parallel;
import dev.soop.base.Secret;
import dev.soop.e2e.Rigs;
import dev.soop.provider.cloud.Cloud;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenStackLoginIT {
    @TempDir
    Path home;

    private OpenStackClouds clouds;

    @BeforeAll
    static void requireRig() {
        OpenStackRig.require();
    }

    @BeforeEach
    void start() {
        clouds = new OpenStackClouds(home);
    }

    @AfterEach
    void stop() {
        clouds.close();
    }

    private Cloud demoWith(Map<String, String> more) {
        Map<String, String> variables = OpenStackRig.variables("demo");
        variables.putAll(more);
        return clouds.open(variables, OpenStackRig.ENVIRONMENT);
    }

    @Test
    void aWrongPasswordIsTriedOnceAndNotShown() {
        try (FaultProxy keystone = new FaultProxy(OpenStackRig.KEYSTONE)) {
            Cloud cloud = demoWith(Map.of("OS_AUTH_URL", keystone.url(), "OS_PASSWORD", "hunter2"));
            Parallel.each(
                    List.of("a", "b", "c"),
                    domain -> assertThatThrownBy(() -> cloud.instances(domain))
                            .hasMessageContaining("refused the login")
                            .hasMessageNotContaining("hunter2")
                            .hasNoCause());
            assertThat(keystone.requests()).hasSize(1);
        }
    }

    @Test
    void anErrorThatQuotesThePasswordIsMasked() {
        try (FaultProxy keystone = new FaultProxy(OpenStackRig.KEYSTONE)) {
            keystone.always(
                    request -> true, FaultProxy.Fault.answer(400, "{\"error\": {\"message\": \"Bad: hunter  2\"}}"));
            Cloud cloud = demoWith(Map.of("OS_AUTH_URL", keystone.url(), "OS_PASSWORD", "hunter  2"));
            assertThatThrownBy(() -> cloud.instances("dev"))
                    .hasMessageContaining("Bad: " + Secret.MASK)
                    .hasNoCause();
        }
    }

    @Test
    void anApplicationCredentialComesFromCloudsYamlAndSecureYaml() {
        OpenStackClient demo = new OpenStackClient("demo");
        String url = OpenStackRig.KEYSTONE + "/v3/users/" + demo.userId() + "/application_credentials";
        Map<String, Object> made = OpenStackClient.map(demo.send(
                        "POST",
                        url,
                        Json.line(Map.of(
                                "application_credential",
                                Map.of("name", Secret.generate().reveal()))))
                .get("application_credential"));
        clouds.write(".config/openstack/clouds.yaml", """
                clouds:
                  lab:
                    auth: {auth_url: "%s/v3/", application_credential_id: "%s"}
                    auth_type: v3applicationcredential
                    region_name: RegionOne
                    interface: internal
                """.formatted(OpenStackRig.KEYSTONE, made.get("id")));
        clouds.write(
                ".config/openstack/secure.yaml",
                "clouds: {lab: {auth: {application_credential_secret: '" + made.get("secret") + "'}}}");
        String domain = clouds.domain();

        clouds.open(Map.of(), OpenStackRig.ENVIRONMENT + "cloud: lab\n").prepare(domain);

        assertThat(demo.marked("security-groups", domain)).hasSize(1);
        demo.send("DELETE", url + "/" + made.get("id"), "");
    }

    @Test
    void aRegionOrInterfaceThatTheCatalogLacksIsNamed() {
        assertThatThrownBy(() -> demoWith(Map.of("OS_REGION_NAME", "RegionOn")).instances("dev"))
                .hasMessageContaining("Did you mean \"RegionOne\"?");
        assertThatThrownBy(() -> demoWith(Map.of("OS_INTERFACE", "admin")).instances("dev"))
                .hasMessageContaining("interface admin");
    }

    @Test
    void aPrivateAuthorityIsTrustedOnlyWhenNamedAndOnlyForItsHost() throws Exception {
        String key = " -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
        openssl("req" + key + " -subj /CN=ca -keyout ca.key -out ca.pem");
        openssl(
                "req" + key
                        + " -subj /CN=front -keyout front.key -out front.pem -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1");
        openssl("pkcs12 -export -in front.pem -inkey front.key -passout pass:test -out front.p12");
        try (ServerSocket keystone = front(5000);
                ServerSocket nova = front(8774)) {
            String url = "https://127.0.0.1:" + keystone.getLocalPort();
            Map<String, String> trusting = Map.of(
                    "OS_AUTH_URL",
                    url,
                    "OS_CACERT",
                    "ca.pem",
                    "OS_COMPUTE_ENDPOINT_OVERRIDE",
                    "https://127.0.0.1:" + nova.getLocalPort() + "/v2.1");
            assertThat(demoWith(trusting).instances("nobodys")).isEmpty();
            assertThatThrownBy(() -> demoWith(Map.of("OS_AUTH_URL", url)).instances("dev"))
                    .hasMessageContainingAll("not trusted", "OS_CACERT");
            Cloud elsewhere =
                    demoWith(Map.of("OS_AUTH_URL", url.replace("127.0.0.1", "localhost"), "OS_CACERT", "ca.pem"));
            assertThatThrownBy(() -> elsewhere.instances("dev")).hasMessageContainingAll("not trusted", "localhost");
        }
        assertThatThrownBy(() -> demoWith(Map.of("OS_CACERT", "ca.key")))
                .hasMessageContaining("PEM file of certificates");
    }

    private void openssl(String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(Rigs.program("openssl").toString()));
        command.addAll(List.of(arguments.split(" ")));
        Process process = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }

    /** TLS in front of a port of the rig. */
    private ServerSocket front(int port) throws Exception {
        char[] password = "test".toCharArray();
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(KeyStore.getInstance(home.resolve("front.p12").toFile(), password), password);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), null, null);
        ServerSocket front = tls.getServerSocketFactory().createServerSocket(0, 10, InetAddress.getLoopbackAddress());
        var unused = Parallel.start(() -> {
            while (true) {
                Socket client = front.accept();
                Socket service = new Socket(InetAddress.getLoopbackAddress(), port);
                pipe(client, service);
                pipe(service, client);
            }
        });
        return front;
    }

    private static void pipe(Socket from, Socket to) {
        var unused = Parallel.start(() -> {
            try (to) {
                return from.getInputStream().transferTo(to.getOutputStream());
            }
        });
    }
}
