# A service that needs only BusyBox, and tells what it has. Tests write payload.txt.
name: ledger
version: 1.0.0
config:
  token: {secret: true, generate: true}
components:
  web:
    files: [cgi-bin, payload.txt]
    templates:
      - {from: rendered.txt, to: rendered.txt}
    ports: {http: 8080}
    public: [http]
    env:
      LISTEN: "{{node.address}}:{{ports.http}}"
      DATA: "{{paths.data}}"
      TOKEN: "{{config.token}}"
      VERSION: "{{service.version}}"
    run: PID=$$ exec busybox httpd -f -p "$LISTEN"
    ready: {port: http, http: /cgi-bin/state, timeout: 5m}
    hooks: {install: cp payload.txt installed.txt}
nodes:
  web: {components: [web], count: 1}
smoke:
  - {name: answers, component: web, port: http, http: /cgi-bin/state, contains: "version={{service.version}}"}
