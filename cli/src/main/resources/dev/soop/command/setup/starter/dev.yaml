# yaml-language-server: $schema=../schemas/domain.schema.json
# A domain says which services run where. Copy this file for staging or production.
id: "dev-{{user}}" # starts every node's name, so each developer has their own
environment: local
services:
  hello:
    # version: 0.1.0 # a published version; without it the working copy is deployed
    config:
      greeting: Hello
    nodes:
      web: {count: 1}
