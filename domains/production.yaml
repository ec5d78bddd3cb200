# The directory behind the gateway, in a cloud. Its database is a replica set that outlives any one node.
environment: aws
services:
  directory:
    version: 1.2.0
    config:
      mongodbEngine: mongod # installed from the vendor where the image has none
    ports:
      web.http: closed # users come through the gateway
    nodes:
      db: {count: 3, size: medium, volume: 20g}
      web: {count: 2}
      # upkeep: {count: 1} # visits the websites, and with smtpHost reminds the contacts
  gateway:
    version: 1.2.0
    nodes:
      proxy: {publicAddress: stable}
    # For HTTPS, point a host name at the gateway's node and give it here.
    # config: {caddyHosts: directory.example.com}
