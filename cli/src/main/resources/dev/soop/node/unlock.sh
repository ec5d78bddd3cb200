# shellcheck shell=sh
. ./node.sh
set -- "$root/lease.$token"
if [ "$(readlink "$root/lock")" = "$token" ]; then set -- "$root/lock" "$@"; fi
rm -f "$@"
