#!/bin/sh
# Stands in for date on a host whose clock has jumped by the seconds in the file below. Containers share the kernel's
# clock, so the times of files that were written since then have to be moved too.
jump=/tmp/faults/clock
read -r seconds <$jump
[ -e /tmp/faults/struck ] || : >/tmp/faults/struck
if [ "${1:-}" = -r ]; then
  time=$(/bin/date -r "$2" +%s) || exit
  [ -n "$(find "$2" -newer $jump)" ] || seconds=0
  shift 2
else
  time=$(/bin/date +%s)
fi
exec /bin/date -d "@$((time + seconds))" "$@"
