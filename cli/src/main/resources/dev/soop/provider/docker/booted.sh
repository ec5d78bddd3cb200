# shellcheck shell=sh
# Waits until systemd has started the enabled units. One that takes long to start is not soop's business.
# shellcheck source-path=SCRIPTDIR/../../node
. ./wait.sh

booted() {
  state=$(systemctl is-system-running 2>&1)
  [ "$state" = running ] || [ "$state" = degraded ]
}

wait_until 30 booted || [ "$state" = starting ] || {
  echo "$state" >&2
  exit 1
}
