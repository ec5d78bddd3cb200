# shellcheck shell=sh
# PATH [BYTES]
. ./node.sh
[ -f "$root/$1" ] || exit 66
if [ -n "$2" ]; then head -c "$2" "$root/$1"; else cat "$root/$1"; fi
