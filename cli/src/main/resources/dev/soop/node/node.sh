# shellcheck shell=sh
# The start of every script that soop sends. $user is empty where services run as the one who logged in.
set -eu
# shellcheck disable=SC2034 # for the scripts that source this
root=$1 user=$2 token=$3
shift 3
umask 022
unset SOOP_UNIT
scratch=
on_failure=:

# A handler, unlike an ignored signal, is not inherited. A step that has begun ends even if soop is gone.
trap : HUP PIPE
trap finish EXIT

# Whether this run has the lock. lock.sh makes the file that the link leads to, so that asking takes no process.
# shellcheck disable=SC3013 # every sh has -ef
mine() {
  [ "$root/lock" -ef "$root/$token" ] || [ "$(readlink "$root/lock")" = "$token" ]
}

finish() {
  status=$?
  # A shell reports a full disk as a plain I/O error, so look.
  if [ "$status" -ne 0 ] && df -Pk "$root" 2>/dev/null | { read -r _ && read -r _ _ _ free _ && [ "$free" -lt 64 ]; }; then
    echo 'No space left on device' >&2 || :
  fi
  [ "$status" -eq 0 ] || "$on_failure" || :
  if [ -n "$scratch" ]; then rm -rf "$scratch"; fi
  # A kept shell goes on, and unlock.sh removes its marker.
  if [ -s "$root/busy.$$" ]; then
    if [ -n "${soop_end-}" ]; then true >"$root/busy.$$" || :; else rm -f "$root/busy.$$"; fi
  fi
  exit "$status"
}
