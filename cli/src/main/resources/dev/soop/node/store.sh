# shellcheck shell=sh
# NAME DIGEST [TEXT]. Replaces a private file with TEXT, or else with standard input, whole or not at all.
. ./node.sh
. ./fence.sh
. ./files.sh
name=$1 digest=$2

umask 077
scratch=$root/incoming.$$
if [ $# -gt 2 ]; then printf %s "$3"; else cat; fi >"$scratch"
[ "$(sha256 <"$scratch")" = "$digest  -" ] || {
  echo "$name arrived incomplete" >&2
  exit 1
}
if [ -d /proc/self ]; then sync "$scratch" 2>/dev/null || :; fi
fence
case $name in */*) [ -d "$root/${name%/*}" ] || mkdir -p "$root/${name%/*}" ;; esac
mv "$scratch" "$root/$name"
scratch=
