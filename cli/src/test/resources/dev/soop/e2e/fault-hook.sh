# shellcheck shell=sh
# install | migrate | drain | leave. The hooks of FaultIT's group. One that is armed is killed half way through.
set -eu
case $1 in
  install) echo half >installed ;;
  drain) : >"$SOOP_STATE/draining" ;;
esac
if [ -e "/tmp/faults/armed-$1" ]; then
  mv "/tmp/faults/armed-$1" /tmp/faults/struck
  kill -KILL $$
fi
case $1 in
  install) echo whole >installed ;;
  leave) if grep -q "web-$INDEX .* leaving" "$SOOP_PEERS"; then : >/tmp/faults/left; fi ;;
esac
