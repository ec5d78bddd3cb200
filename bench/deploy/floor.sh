#!/bin/bash
# floor.sh deploy|one|true RELEASE HOST...: one ssh for each host, all at once. "one" sends only the changed file.
set -euo pipefail
verb=$1 release=$2
shift 2

deploy() {
  # shellcheck disable=SC2029 # the address is meant to be filled in here
  ssh "root@$1" "set -e; mkdir -p /srv/site; cd /srv/site; tar -xf -
    printf '# for %s\nH:www\n' $1 >httpd.conf
    restart-site
    until busybox wget -qO- http://127.0.0.1:8080/health.txt | grep -q ok; do sleep 0.01; done" <"$archive"
}

if [[ $verb != true ]]; then
  archive=$(mktemp)
  trap 'rm "$archive"' EXIT
  tar -C "$release" -cf "$archive" "www$([[ $verb == deploy ]] || echo /version.txt)"
fi
pids=()
for host; do
  if [[ $verb != true ]]; then deploy "$host" & else ssh -n "root@$host" true & fi
  pids+=($!)
done
for pid in "${pids[@]}"; do wait "$pid"; done
