#!/bin/sh
# The init script that the hosts have from the start, for the tools that bring no supervisor.
set -eu
start-stop-daemon --stop --quiet --oknodo --retry 5 --pidfile /run/site.pid
start-stop-daemon --start --quiet --background --make-pidfile --pidfile /run/site.pid --chuid nobody --chdir /srv/site \
  --exec /usr/bin/busybox -- httpd -f -p 8080 -c httpd.conf
