# shellcheck shell=sh
# Ending processes: $signal first, and SIGKILL after $patience seconds, which sets $killed.
# A group is signalled as "kill -TERM -PID", since BusyBox refuses "--".
. ./members.sh
. ./wait.sh

# Reads how the release in DIR wants to be stopped.
stop_terms() {
  patience=10 signal=TERM killed=
  if [ -f "$1/stop-seconds" ]; then read -r patience <"$1/stop-seconds" || patience=10; fi
  if [ -f "$1/stop-signal" ]; then read -r signal <"$1/stop-signal" || signal=TERM; fi
}

group_gone() {
  ! kill -0 "-$1" 2>/dev/null
}

# end_group PID RUN
end_group() {
  kill "-$signal" "-$1" 2>/dev/null || return 0
  # Zombies that nobody reaps keep a group too.
  if ! wait_until "$patience" group_gone "$1" && { [ ! -d /proc/self ] || members "$2/run/" 1 "$2"; }; then killed=yes; fi
  kill -KILL "-$1" 2>/dev/null || :
  patience=$((patience - waited / 100))
}

# signal_members SIGNAL PREFIX DIGITS RUN. Succeeds once there are none.
signal_members() {
  members "$2" "$3" "$4" || return 0
  # shellcheck disable=SC2086 # a list of pids
  kill "-$1" $members 2>/dev/null || :
  return 1
}

# sweep PREFIX DIGITS RUN. Ends what left its process group.
sweep() {
  signal_members "$signal" "$@" || wait_until "$patience" signal_members 0 "$@" || {
    # shellcheck disable=SC2034 # for the callers
    killed=yes
    # Again and again, since they may be forking.
    wait_until 1 signal_members KILL "$@" || :
  }
}
