name: site
version: 1.0.0
components:
  web:
    files: [www]
    templates: [{from: httpd.conf, to: httpd.conf}]
    ports: {http: 8080}
    env: {PORT: "{{ports.http}}"}
    run: busybox httpd -f -p "$PORT" -c httpd.conf
    ready: {port: http, http: /health.txt}
nodes:
  web: {components: [web], count: 1, maxInFlight: all}
smoke:
  - {name: healthy, component: web, port: http, http: /health.txt, contains: ok}
