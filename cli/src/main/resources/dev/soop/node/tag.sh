# shellcheck shell=sh
# A component's processes carry a random number as their limit on file locks, which Linux ignores. Unlike a variable or
# a session, it lasts through setsid, env -i and a new process title, and anyone can read it in /proc/PID/limits.
# Its last digit is 0 for the supervisor, 1 for the service, and 2 for hooks, checks and exec.

# Sets $soop_tag from the component's folder RUN. A copy of the node must not share the number.
read_tag() {
  read -r soop_tag soop_tagged <"$1/tag" && [ "$soop_tagged" = "$1" ]
} 2>/dev/null

# tag RUN DIGIT
# shellcheck disable=SC3045 # the option is -w in dash, and -x elsewhere
tag() {
  read_tag "$1" || {
    read -r soop_tag </proc/sys/kernel/random/uuid && echo "1$((0x${soop_tag##*-})) $1" >"$1/tag" && read_tag "$1"
  } || return 0
  ulimit -Sx "$soop_tag$2" || ulimit -Sw "$soop_tag$2" || :
} 2>/dev/null
