# shellcheck shell=sh
# Ending processes. A group is signalled as "kill -TERM -PID", since BusyBox refuses "--".
. ./become.sh
. ./process.sh
. ./wait.sh

group_gone() {
  ! kill -0 "-$1" 2>/dev/null
}

# end_group PID SECONDS
end_group() {
  kill -TERM "-$1" 2>/dev/null || return 0
  wait_until "$2" group_gone "$1" || kill -KILL "-$1" 2>/dev/null || :
}

# Kills what left its process group. Everything that launch.sh starts inherits SOOP_UNIT, which begins with PREFIX.
sweep() {
  [ -d /proc/self ] || return 0
  for stray in $(marked "$1" 2>/dev/null); do
    stray=${stray#/proc/}
    kill -s KILL "${stray%/environ}" 2>/dev/null || :
  done
}

marked() {
  # A pattern, since with -F BusyBox looks no further than the first variable.
  case $1 in
    *[!A-Za-z0-9/_-]*) soop_mark=SOOP_UNIT=$(printf '%s\n' "$1" | LC_ALL=C sed 's/[][\.*^$]/\\&/g') ;;
    *) soop_mark=SOOP_UNIT=$1 ;;
  esac
  [ "$soop_mark" != SOOP_UNIT= ] || return 0
  LC_ALL=C grep -l "$soop_mark" /proc/[0-9]*/environ || :
  [ -n "${user:-}" ] || return 0
  # In a container root lacks CAP_SYS_PTRACE, which is bit 19, so only the user can read its processes' variables.
  while read -r field capabilities && [ "$field" != CapEff: ]; do :; done </proc/self/status
  [ $((0x$capabilities >> 19 & 1)) -eq 0 ] || return 0
  export soop_mark
  # shellcheck disable=SC2016 # expanded by the user's shell
  become "$user" +net_bind_service 'LC_ALL=C grep -l "$soop_mark" /proc/[0-9]*/environ' </dev/null
}
