# shellcheck shell=sh disable=SC2154 # $root and $user come from node.sh
. ./detach.sh
. ./process.sh
# run_command COMPONENT RELEASE NAME SECONDS LOGGED COMMAND
# Runs a hook or a check as the service would run. On failure it prints the end of the output; 124 is a timeout.
run_command() {
  output=$root/run/$1/output.$$ outcome=0
  # Private, since it may hold secrets; the user's, so that the command can open /dev/stderr.
  (umask 077 && : >"$output")
  [ -z "$user" ] || chown "$user" "$output"
  detach sh "$root/releases/$1/$2/launch" "$root" "$user" "$1" "$2" "$3" "$6" </dev/null >"$output" 2>&1 &
  job=$!
  # shellcheck disable=SC2016 # expanded by the watchdog's own shell
  detach sh -c 'sleep "$1"; : >"$3"; kill -KILL "-$2"' sh "$4" "$job" "$output.late" </dev/null >/dev/null 2>&1 &
  watchdog=$!
  # A trapped signal ends a wait early.
  until wait "$job" 2>/dev/null; do
    outcome=$?
    stamp_of "$job" || break
    outcome=0
  done
  kill -KILL "$watchdog" "-$watchdog" 2>/dev/null || :
  if [ "$5" = logged ]; then
    { echo "soop: $3 hook of release $2" && cat "$output"; } 2>/dev/null >>"$root/logs/$1.log" || :
  fi
  if [ "$outcome" -ne 0 ]; then
    if [ -e "$output.late" ]; then outcome=124; fi
    echo "failed $outcome" || :
    # The mark is Redactor.CUT.
    { [ "$(wc -c <"$output")" -le 8000 ] || printf '[...cut...]' && tail -c 8000 "$output"; } | tail -n 20 || :
  fi
  rm -f "$output" "$output.late"
  [ "$outcome" -eq 0 ] || exit 70
}
