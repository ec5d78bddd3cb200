# shellcheck shell=sh
# Takes the lock if it is free or held by STALE, then reports; the report says who holds it.
# The lock is a symbolic link: making one is atomic, and works on a full disk.
. ./node.sh
. ./wait.sh
. ./report.sh
holder=$1 stale=$2 depth=$3 claim=$4

# Waiting must not let the lease end.
idle() {
  for marker in "$root"/busy.*; do
    if alive "$marker"; then
      touch -c "$root/lease.$token"
      return 1
    fi
  done
}

# The node may have been destroyed since it was listed.
[ -d "$root" ] || exit 75
[ -z "$claim" ] || { read -r line <"$root/node" && [ "$line" = "$claim" ]; } 2>/dev/null || exit 75
{ printf '%s' "$holder" >"$root/lease.$token"; } 2>/dev/null || [ -e "$root/lease.$token" ]
if [ -n "$stale" ]; then
  find "$root/takeover.$stale" -prune -mmin +1 -exec rm -f {} + 2>/dev/null || :
  # Of all who saw the same stale holder, only one may remove its lock.
  if ln -s "$token" "$root/takeover.$stale" 2>/dev/null; then
    if [ "$(readlink "$root/lock")" = "$stale" ]; then rm -f "$root/lock" "$root/lease.$stale"; fi
    [ -s "$root/$stale" ] || rm -f "$root/$stale"
    rm -f "$root/takeover.$stale"
  fi
fi
if ! ln -s "$token" "$root/lock" 2>/dev/null && ! mine; then
  rm -f "$root/lease.$token"
  depth=quick
elif ! wait_until 90 idle; then
  if mine; then rm -f "$root/lock"; fi
  rm -f "$root/lease.$token"
  exit 76
else
  # The file that the lock leads to: see mine. It stays empty, so one with content is never removed as a token's.
  { true >>"$root/$token"; } 2>/dev/null || :
  set -- "$root"/busy.*
  [ ! -e "$1" ] || rm -f "$@"
fi
report "$depth"
