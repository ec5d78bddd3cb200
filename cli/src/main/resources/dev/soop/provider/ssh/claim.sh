# shellcheck shell=sh disable=SC2034,SC2154 # it shares variables with slot.sh
# ROOT USER VERB NODES [SERIAL TAG SLOT SLOT_USER WISHES], after slot.sh. Each verb ends by reporting who is on the host.
# The verbs: look, claim, release and withdraw, and for a slot also claim-ports and release-ports.
# A claim is the file "node": the node's tag, then a serial that is this claim's alone. It is in ROOT for a node that has
# the whole host, and else in ROOT/nodes/SLOT. $root is the folder at hand, and $top is ROOT.
set -eu
root=$1 user=$2 verb=$3 capacity=$4 serial=${5-} tag=${6-} slot=${7-} slot_user=${8-} wishes=${9-}
case $root in \~/*) root=${HOME%/}/${root#??} ;; esac
top=$root
umask 022
# A step that has begun ends even if soop is gone.
trap : HUP PIPE

fail() {
  echo "$1" >&2
  exit 1
}

# Whether FILE is one of soop's folders with no file in it, as a mount point for data is before a claim and after.
hollow() {
  case ${1##*/} in data | releases | snapshots | logs) ;; *) return 1 ;; esac
  [ -d "$1" ] && [ -z "$(find -L "$1" -name lost+found -prune -o ! -type d -print 2>&1 | head -n 1)" ]
}

# Sets $leftover to a file that is not soop's own bookkeeping, and $litter to the names of those that are.
scan() {
  leftover='' litter=''
  for file in "$root"/* "$root"/.[!.]* "$root"/..?*; do
    if [ -e "$file" ] || [ -L "$file" ]; then
      case ${file##*/} in
        node | lock | lost+found) ;;
        nodes) [ -d "$file" ] || leftover=nodes ;;
        slot) [ "$root" != "$top" ] || leftover=slot ;;
        *[!A-Za-z0-9._:@+=-]*) leftover=${file##*/} ;;
        # The last is the file that a lock leads to, named after its token.
        node.* | lease.* | takeover.* | busy.* | ????????????.*.*.*.????????) litter="$litter ${file##*/}" ;;
        *) hollow "$file" || leftover=${file##*/} ;;
      esac
    fi
  done
}

read_claim() {
  held_tag='' held_serial=''
  [ -e "$root/node" ] || return 1
  [ -r "$root/node" ] || fail "$root/node cannot be read by this user."
  { read -r held_tag && read -r held_serial; } <"$root/node" || :
}

# A later tenant may have taken the lock by now.
drop_lock() {
  if [ -n "$1" ] && [ "$(readlink "$root/lock")" = "$1" ]; then rm -f "$root/lock" "$root/lease.$1"; fi
}

# Unlike the shell's own printf, cat says when the disk is full.
write_draft() {
  mkdir -p "$root" && printf '%s\n%s\n' "$tag" "$serial" | cat >"$draft"
}

# claim MODE. It sets a trap, so call it in a subshell.
claim() {
  trap : HUP PIPE
  [ ! -e "$root/node" ] || return 0
  scan
  stale=$(readlink "$root/lock") || :
  if [ -n "$leftover" ] || [ -e "$root/node" ]; then return; fi
  draft=$root/node.$serial
  trap 'rm -f "$draft"' EXIT
  # Twice, since a release that is just ending removes the empty folder.
  write_draft 2>/dev/null || write_draft
  chmod "$1" "$root"
  sync "$draft" 2>/dev/null || :
  # A hard link appears whole, and only where the name is free.
  if refusal=$(ln "$draft" "$root/node" 2>&1); then
    drop_lock "$stale"
    for name in $litter; do rm -f "$root/$name"; done
  elif [ ! -e "$root/node" ]; then
    fail "$refusal"
  fi
}

# The claim goes after the files, so a release that is cut short leaves a node to destroy again.
release() {
  holder=$(readlink "$root/lock") || :
  for file in "$root"/* "$root"/.[!.]* "$root"/..?*; do
    case ${file##*/} in
      node | nodes | slot | lock | lost+found | "lease.$holder") ;;
      *) if [ -L "$file" ] || { [ -e "$file" ] && ! hollow "$file"; }; then rm -rf "$file" || hollow "$file"; fi ;;
    esac
  done
  rm "$root/node"
  rm -f "$root/slot"
  drop_lock "$holder"
  rmdir "$root" 2>/dev/null || :
}

ours() {
  read_claim && [ "$held_serial" = "$serial" ]
}

withdraw() {
  if ours && [ ! -e "$root/record.json" ] && ln -s "$serial" "$root/lock" 2>/dev/null; then release; fi
}

report() {
  root=$top
  # Cloned machines share their name and containers their boot; with the first process's start, no two share all.
  boot='' name='' started=''
  {
    read -r boot </proc/sys/kernel/random/boot_id || boot=$(sysctl -n kern.boottime) || :
    read -r name </proc/sys/kernel/hostname || name=$(uname -n)
    read -r _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ started _ </proc/1/stat || :
  } 2>/dev/null
  printf 'root %s\nhost %s\n' "$root" "$boot $name $started"
  if [ -d /run/systemd/system ]; then echo systemd; fi
  # In this order, since the files of a claim that is just being made are no leftovers.
  leftover=
  [ -e "$root/node" ] || scan
  if read_claim; then
    printf 'tag %s\nserial %s\n' "$held_tag" "$held_serial"
    if [ "$capacity" -gt 1 ] || [ -d "$root/nodes" ]; then recorded_ports; fi
  elif [ -n "$leftover" ]; then
    printf 'leftover %s\n' "$leftover"
  fi
  report_slots
}

if [ -d "$root" ] && { [ ! -r "$root" ] || [ ! -x "$root" ]; }; then fail "$root cannot be read by this user."; fi
mode=700
[ -z "$user" ] || mode=755
if [ -n "$slot" ]; then
  change_slot
  exit
fi
case $verb in
  claim)
    count_nodes
    if [ "$count" -eq 0 ]; then (claim "$mode"); fi
    ;;
  release) if ours; then release; fi ;;
  withdraw) withdraw ;;
esac
report
