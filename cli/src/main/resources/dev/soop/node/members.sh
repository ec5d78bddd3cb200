# shellcheck shell=sh disable=SC2154 # $user comes from node.sh
# Finding the processes that launch.sh started, wherever they have gone since.
. ./become.sh
. ./process.sh
. ./tag.sh

# Runs SCRIPT, and again as the user where only that can look into its processes: a container's root lacks
# CAP_SYS_PTRACE, which is bit 19. Use it in a subshell.
look() {
  eval "$1" || :
  [ -n "$user" ] || return 0
  while read -r field capabilities && [ "$field" != CapEff: ]; do :; done </proc/self/status
  [ $((0x$capabilities >> 19 & 1)) -eq 1 ] || become "$user" +net_bind_service "$1" </dev/null
} 2>/dev/null

# members PREFIX DIGITS RUN
# Sets $members to the processes whose SOOP_UNIT begins with PREFIX, or which have RUN's tag. Fails if there are none.
members() {
  members=
  [ -d /proc/self ] || return 1
  for found in $(marked "$@"); do
    member=${found#/proc/} member=${member%/*}
    # A container on this host may be a node with the same paths.
    # shellcheck disable=SC3013 # dash and BusyBox have it
    [ "${found##*/}" = limits ] || [ ! -e "/proc/$member/ns/pid" ] || [ "/proc/$member/ns/pid" -ef /proc/self/ns/pid ] || continue
    case "$members " in *" $member "*) continue ;; esac
    if stamp_of "$member"; then members="$members $member"; fi
  done
  [ -n "$members" ]
}

marked() {
  # A pattern, since with -F BusyBox looks no further than the first variable.
  case $1 in
    *[!A-Za-z0-9/_-]*) soop_mark=SOOP_UNIT=$(printf '%s\n' "$1" | LC_ALL=C sed 's/[][\.*^$]/\\&/g') ;;
    *) soop_mark=SOOP_UNIT=$1 ;;
  esac
  [ "$soop_mark" != SOOP_UNIT= ] || return 0
  read_tag "$3" || soop_tag=none
  export LC_ALL=C soop_mark soop_limit="^Max file locks  *${soop_tag}[$2] "
  # shellcheck disable=SC2016 # expanded by look
  look 'grep -l -e "$soop_limit" -e "$soop_mark" /proc/[0-9]*/limits /proc/[0-9]*/environ'
}
