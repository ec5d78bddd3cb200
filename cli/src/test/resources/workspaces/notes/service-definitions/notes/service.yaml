# The service in the fixtures of stored formats. Tests expect the same content from every release, so leave it as it is.
name: notes
version: 1.0.0
config:
  greeting: hello
  token: {secret: true, generate: true}
components:
  app:
    files: [idle]
    templates: [greeting.txt]
    ports: {http: 8080}
    public: [http]
    env: {TOKEN: "{{config.token}}"}
    run: exec ./idle
    ready: {exec: test -s greeting.txt, timeout: 5m}
nodes:
  app: {components: [app]}
smoke:
  - {name: greets, component: app, exec: grep -q from greeting.txt}
