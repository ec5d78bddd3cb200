# shellcheck shell=sh
. ./node.sh
set -- "$root/lease.$token" "$root/busy.$$"
if mine; then set -- "$root/lock" "$@"; fi
[ -s "$root/$token" ] || set -- "$@" "$root/$token"
rm -f "$@"
