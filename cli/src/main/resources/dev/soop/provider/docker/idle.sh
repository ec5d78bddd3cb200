# shellcheck shell=sh
# The main process of a container without systemd. At a stop it gives the services time to end.
# shellcheck source-path=SCRIPTDIR/../../node
. ./process.sh
. ./wait.sh

stop() {
  for file in run/*/supervisor; do
    if alive "$file"; then kill -TERM "$pid"; fi
  done
  for file in run/*/supervisor; do
    wait_until 3600 gone "$file"
  done
  exit 0
}

trap stop TERM INT
while :; do
  sleep 86400 &
  wait
done
