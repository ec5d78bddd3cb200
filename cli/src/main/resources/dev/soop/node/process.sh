# shellcheck shell=sh
# Finding, waiting for and ending processes with nothing but sh: small images have no ps.
# A group is signalled as "kill -TERM -PID", since BusyBox refuses "--".
. ./become.sh

# Sets $stamp to what tells a live process from a later one with the same pid. Fails if there is none.
stamp_of() {
  if [ -d /proc/self ]; then
    { read -r stamp <"/proc/$1/stat" && read -r boot </proc/sys/kernel/random/boot_id; } 2>/dev/null || return 1
    # shellcheck disable=SC2086 # split into the fields that follow the command's name
    set -- ${stamp##*) }
    [ "$1" != Z ] && stamp=$boot.${20}
  else
    stamp=$(LC_ALL=C TZ=UTC ps -o lstart= -p "$1" | tr -d ' ') && [ -n "$stamp" ]
  fi
}

# remember PID FILE
# It writes over the file in place, which works on a full disk. Only the first line counts.
remember() {
  stamp_of "$1" && echo "$1 $stamp" 1<>"$2"
}

# Whether the process that FILE remembers still runs. Sets $pid.
alive() {
  { read -r pid remembered <"$1"; } 2>/dev/null && [ -n "$remembered" ] && stamp_of "$pid" && [ "$stamp" = "$remembered" ]
}

gone() {
  ! alive "$1"
}

# Becomes a command in a session of its own, so that its whole group can be signalled. Use with &.
detach() {
  if command -v setsid >/dev/null; then exec setsid "$@"; fi
  exec perl -MPOSIX -e 'setsid; exec @ARGV' "$@"
}

# wait_until SECONDS COMMAND...
wait_until() {
  limit=$(($1 * 100)) waited=0
  shift
  until "$@"; do
    [ "$waited" -lt "$limit" ] || return 1
    if [ "$waited" -lt 20 ] && sleep 0.01 2>/dev/null; then
      waited=$((waited + 1))
    elif sleep 0.05 2>/dev/null; then
      waited=$((waited + 5))
    else
      sleep 1
      waited=$((waited + 100))
    fi
  done
}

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
