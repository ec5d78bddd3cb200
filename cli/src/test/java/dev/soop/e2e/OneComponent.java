package dev.soop.e2e;

/** The domain demo with the service one, whose only component is app. */
final class OneComponent {
    static final String FOLDER = "service-definitions/one/";
    static final String PORT = "ports: {http: 8080}, public: [http], env: {PORT: '{{ports.http}}'}";

    private OneComponent() {}

    /** @param keys the component's, in YAML's flow style */
    static void define(Sandbox soop, String environment, String keys) {
        soop.write("environments/local.yaml", "provider: local");
        soop.write("domains/demo.yaml", "{environment: " + environment + ", services: {one: {}}}");
        soop.write(FOLDER + "service.yaml", """
                name: one
                version: 1.0.0
                config: {token: {secret: true, default: ""}}
                nodes: {app: {components: [app]}}
                components:
                  app: {%s}
                """.formatted(keys));
    }

    static void define(Sandbox soop, String keys) {
        define(soop, "local", keys);
    }
}
