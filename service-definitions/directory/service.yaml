name: directory
version: 1.2.0

config:
  adminToken:
    secret: true
    generate: true
    description: The bearer token that every write needs
  drainSeconds:
    type: integer
    default: 1
    description: How long /health fails before a web node stops, so that a gateway turns away from it
  javaOptions:
    # Chosen for a quick start. Under heavy load, drop TieredStopAtLevel.
    default: -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xms64m -XX:+ExitOnOutOfMemoryError
    description: Options for the app's JVM, separated by spaces
  staleAfterDays:
    type: integer
    default: 365
    description: How long after its last confirmation an entry counts as stale
  mongodbUri:
    secret: true
    default: ""
    description: An external database, with its login, in place of the db nodes; give their role a count of 0
  mongodbW:
    default: ""
    description: How many members must have a write, or majority; empty means the URI's, else majority
  mongodbJ:
    default: ""
    choices: ["", "true", "false"]
    description: Whether a write must be in the journal; empty means the URI's, else true
  mongodbWtimeoutMs:
    default: ""
    description: How long a write waits for those members; empty means the URI's, else 10000
  # For the job upkeep.
  checksPerRun: {type: integer, default: 1000, description: "How many websites a run visits at most; 0 for none"}
  checkAfterDays: {type: integer, default: 7, description: How long after a visit a website is due again}
  publicUrl: {default: "", description: "Where people reach the directory, such as https://directory.example.com"}
  mailFrom: {default: "", description: "The sender of reminders, who also gets the replies"}
  smtpHost: {default: "", description: The mail server; without one no reminders are sent}
  smtpPort: {default: "", description: "Its port; empty means 587, 465 or 25, by smtpTls"}
  smtpTls: {default: starttls, choices: [starttls, tls, none], description: How the connection to it is protected}
  smtpUser: {default: "", description: "Its login, if it needs one"}
  smtpPassword: {secret: true, default: "", description: That login's password}

components:
  db: {use: mongodb}
  web:
    files: &files
      - {from: app/target/directory.jar, to: directory.jar}
      - schema.json
      - run.sh
    templates:
      - &ca {from: ca.pem.mustache, to: ca.pem}
      - {from: node.pem.mustache, to: node.pem}
    packages: &java
      - command: java
        minVersion: 17
        apt: [openjdk-17-jre-headless, default-jre-headless]
        dnf: [java-17-openjdk-headless, java-17-amazon-corretto-headless, java-21-openjdk-headless]
    ports: {http: 8080, https: 8443} # https is for a gateway in another environment
    public: [http]
    needs: &database [{component: db, optional: true}]
    env:
      ADDRESS: "{{node.address}}"
      PORT: "{{ports.http}}"
      TLS_PORT: "{{#crossEnvironment}}{{ports.https}}{{/crossEnvironment}}"
      TLS_FILE: node.pem
      ADMIN_TOKEN: "{{config.adminToken}}"
      DRAIN_SECONDS: "{{config.drainSeconds}}"
      <<: &common
        # The external database, or else every member of the set. The set's login stays out of the URI, where its
        # characters would need escaping.
        MONGODB_URI: "{{config.mongodbUri}}{{^config.mongodbUri}}{{#links.db.nodes}}\
          {{#-first}}mongodb://{{/-first}}{{address}}:{{ports.mongodb}}{{^-last}},{{/-last}}{{#-last}}/{{/-last}}\
          {{/links.db.nodes}}{{/config.mongodbUri}}"
        MONGODB_DATABASE: "{{^config.mongodbUri}}{{config.mongodbDatabase}}{{/config.mongodbUri}}"
        MONGODB_USER: "{{^config.mongodbUri}}{{config.mongodbUser}}{{/config.mongodbUri}}"
        MONGODB_PASSWORD: "{{config.mongodbPassword}}"
        # From these, run.sh tells whether the db nodes take TLS.
        DB_NODES: "{{^config.mongodbUri}}{{config.mongodbEngine}} {{config.mongodbTls}} {{links.db.crossEnvironment}}{{/config.mongodbUri}}"
        MONGODB_W: "{{config.mongodbW}}"
        MONGODB_J: "{{config.mongodbJ}}"
        MONGODB_WTIMEOUT_MS: "{{config.mongodbWtimeoutMs}}"
        STALE_AFTER_DAYS: "{{config.staleAfterDays}}"
        JAVA_OPTIONS: "{{config.javaOptions}}"
        # The JVM decodes paths and variables by the locale.
        LC_ALL: C.UTF-8
    run: exec sh run.sh
    ready: {port: http, http: /health, timeout: 60s}
    hooks:
      migrate: {run: sh run.sh migrate, timeout: 1h} # a million entries of an older format take minutes
      drain: touch "$SOOP_STATE/draining" && sleep "$DRAIN_SECONDS"
    stopTimeout: 25s # the app gives requests in flight 20s
  # Visits the websites, and mails the contacts of stale entries. It is off until a domain gives its role a node.
  upkeep:
    files: *files
    templates: [*ca]
    packages: *java
    needs: *database
    env:
      <<: *common
      CHECKS_PER_RUN: "{{config.checksPerRun}}"
      CHECK_AFTER_DAYS: "{{config.checkAfterDays}}"
      PUBLIC_URL: "{{config.publicUrl}}"
      MAIL_FROM: "{{config.mailFrom}}"
      SMTP_HOST: "{{config.smtpHost}}"
      SMTP_PORT: "{{config.smtpPort}}"
      SMTP_TLS: "{{config.smtpTls}}"
      SMTP_USER: "{{config.smtpUser}}"
      SMTP_PASSWORD: "{{config.smtpPassword}}"
    run: exec sh run.sh upkeep
    schedule: "17 * * * *"
    hooks:
      install: sh run.sh upkeep --check

nodes:
  db: {components: [db], count: 1}
  web: {components: [web], count: 1}
  upkeep: {components: [upkeep], count: 0}

smoke:
  # At the database. Each insert goes to a scratch collection with the indexes of the live one.
  - name: the live collection has its unique indexes
    <<: &at-db {component: db, port: mongodb, once: true}
    mongodb:
      <<: &startups
        database: "{{config.mongodbDatabase}}"
        username: "{{config.mongodbUser}}"
        password: "{{config.mongodbPassword}}"
        collection: startups
      unique: [websiteKey, nameKey]

  - name: the database reads back an insert
    <<: *at-db
    mongodb:
      <<: *startups
      insert:
        - &one {_id: 1, name: One, nameKey: one, website: one.example, websiteKey: one.example}
      remaining: [1]

  - name: the database refuses a duplicate id, website and name
    <<: *at-db
    mongodb:
      <<: *startups
      ordered: false
      insert:
        - *one
        - &one-again {_id: 1, name: Other, nameKey: other, website: other.example, websiteKey: other.example}
        - {_id: 2, name: Two, nameKey: two, website: one.example, websiteKey: one.example}
        - {_id: 3, name: One, nameKey: one, website: three.example, websiteKey: three.example}
      duplicates: [1, 2, 3]
      remaining: [1]

  - name: the database stops an ordered insert at a duplicate
    <<: *at-db
    mongodb:
      <<: *startups
      ordered: true
      insert: &ids-1-2-1-3
        - *one
        - {_id: 2, name: Two, nameKey: two, website: two.example, websiteKey: two.example}
        - *one-again
        - {_id: 3, name: Three, nameKey: three, website: three.example, websiteKey: three.example}
      duplicates: [2]
      remaining: [1, 2]

  - name: the database takes an unordered insert past a duplicate
    <<: *at-db
    mongodb:
      <<: *startups
      ordered: false
      insert: *ids-1-2-1-3
      duplicates: [2]
      remaining: [1, 2, 3]

  # Through the app. Its scratch collections get the indexes of this release's schema.json, so a
  # release that lacks one fails here even while the live collection still has it.
  - name: the app serves the live collection and guards it
    <<: &at-web {component: web, port: http}
    steps:
      - {http: /, contains: /api/startups}
      - {http: "/api/startups?limit=1", contains: '"items":['}
      - {http: "/api/startups/smoke-{{smoke.id}}", method: DELETE, status: 401}

  - name: the API reads back an insert and refuses a duplicate id, website and name
    <<: *at-web
    steps:
      - <<: &post
          http: &scratch "/api/scratch/{{smoke.id}}/startups"
          method: POST
          headers: &admin {Authorization: "Bearer {{config.adminToken}}"}
        body: '{"id": 1, "name": "One", "website": "example.com"}'
        status: 201
      - http: &first "/api/scratch/{{smoke.id}}/startups/1"
        headers: *admin
        contains: '{"id":"1","name":"One","website":"example.com",'
      - <<: *post
        body: '{"id": 1, "name": "Other", "website": "other.example"}'
        status: 409
        contains: '"id":['
      - <<: *post
        body: '{"name": "Two", "website": "HTTPS://www.Example.com/"}'
        status: 409
        contains: '"website":['
      - <<: *post
        body: '{"name": " ONE ", "website": "three.example"}'
        status: 409
        contains: '"name":['
      - <<: &unordered
          http: "/api/scratch/{{smoke.id}}/startups/bulk?ordered=false"
          method: POST
          headers: *admin
        body: >-
          [{"id": 1, "name": "Other", "website": "other.example"},
          {"id": 2, "name": "Two", "website": "http://example.com"},
          {"id": 3, "name": "one", "website": "three.example"}]
        contains:
          - '"inserted":0,'
          - '{"index":0,"code":11000,"field":"id",'
          - '{"index":1,"code":11000,"field":"website",'
          - '{"index":2,"code":11000,"field":"name",'
      - {http: &count "/api/scratch/{{smoke.id}}/startups/count", headers: *admin, contains: '{"count":1}'}
    cleanup: &drop-scratch
      - {http: "/api/scratch/{{smoke.id}}", method: DELETE, headers: *admin, status: 204}

  - name: the API stops an ordered bulk at a duplicate and takes an unordered one past it
    <<: *at-web
    steps:
      - http: "/api/scratch/{{smoke.id}}/startups/bulk?ordered=true"
        method: POST
        headers: *admin
        body: &bulk-1-2-1-3 >-
          [{"id": 1, "name": "One", "website": "one.example"},
          {"id": 2, "name": "Two", "website": "two.example"},
          {"id": 1, "name": "Other", "website": "other.example"},
          {"id": 3, "name": "Three", "website": "three.example"}]
        contains: '{"inserted":2,"errors":[{"index":2,"code":11000,"field":"id",'
      - {http: *scratch, headers: *admin, contains: ['"id":"1","name":"One"', '"id":"2"']}
      - {http: *count, headers: *admin, contains: '{"count":2}'}
      # Emptying the collection is quicker than making another.
      - {http: *first, method: DELETE, headers: *admin, status: 204}
      - {http: "/api/scratch/{{smoke.id}}/startups/2", method: DELETE, headers: *admin, status: 204}
      - <<: *unordered
        body: *bulk-1-2-1-3
        contains: '{"inserted":3,"errors":[{"index":2,"code":11000,"field":"id",'
      - {http: *scratch, headers: *admin, contains: ['"id":"1","name":"One"', '"id":"2"', '"id":"3"']}
      - {http: *count, headers: *admin, contains: '{"count":3}'}
    cleanup: *drop-scratch
