# shellcheck shell=sh
# Replaces a component's list of peers in one step, since the running process may be reading it.
. ./node.sh
. ./fence.sh
list=$root/run/$1/peers

fence
# Left alone if it is right, which needs no room on the disk.
[ "$(cat "$list" 2>/dev/null)" != "$2" ] || exit 0
mkdir -p "$root/run/$1"
scratch=$list.$$
printf '%s\n' "$2" >"$scratch"
mv "$scratch" "$list"
