# shellcheck shell=sh
# NAME DIGEST [TEXT]. Replaces a private file with TEXT, or else with standard input, whole or not at all.
. ./node.sh
. ./fence.sh
. ./files.sh
name=$1 digest=$2

umask 077
scratch=$root/incoming.$$
if [ $# -gt 2 ]; then printf %s "$3"; else cat; fi >"$scratch"
found=$(sha256 <"$scratch")
[ "${found%% *}" = "$digest" ] || {
  echo "$name arrived incomplete" >&2
  exit 1
}
# The record has the only copy of generated secrets, so it is kept twice where there is room.
if [ "$name" = record.json ]; then printf %s "$3" 2>/dev/null >"$scratch.bak" || rm -f "$scratch.bak"; fi
if [ -d /proc/self ]; then sync "$scratch" "$scratch".* 2>/dev/null || :; fi
fence
case $name in */*) [ -d "$root/${name%/*}" ] || mkdir -p "$root/${name%/*}" ;; esac
mv "$scratch" "$root/$name"
if [ -f "$scratch.bak" ]; then mv "$scratch.bak" "$root/$name.bak"; fi
scratch=
