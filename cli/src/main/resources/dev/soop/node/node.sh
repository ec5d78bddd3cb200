# shellcheck shell=sh
# The start of every script that soop sends. $user is empty where services run as the one who logged in.
set -eu
# shellcheck disable=SC2034 # for the scripts that source this
root=$1 user=$2 token=$3
shift 3
umask 022
unset SOOP_UNIT
scratch=

# A handler, unlike an ignored signal, is not inherited. A step that has begun ends even if soop is gone.
trap : HUP PIPE
trap finish EXIT

finish() {
  status=$?
  # A shell reports a full disk as a plain I/O error, so look.
  if [ "$status" -ne 0 ] && df -Pk "$root" 2>/dev/null | { read -r _ && read -r _ _ _ free _ && [ "$free" -lt 64 ]; }; then
    echo 'No space left on device' >&2 || :
  fi
  if [ -n "$scratch" ]; then rm -rf "$scratch"; fi
  if [ -e "$root/busy.$$" ]; then rm -f "$root/busy.$$"; fi
  exit "$status"
}

. ./process.sh

# Call before changing anything. The next holder of the lock waits for scripts that got past this.
fence() {
  remember $$ "$root/busy.$$" 2>/dev/null || :
  [ "$(readlink "$root/lock")" = "$token" ] || exit 75
}

# An install hook or a service may have left folders that cannot be written.
discard() {
  rm -rf "$@" 2>/dev/null && return
  chmod -R u+rwx "$@" 2>/dev/null || :
  rm -rf "$@"
}

sha256() {
  if command -v sha256sum >/dev/null; then LC_ALL=C sha256sum "$@"; else LC_ALL=C shasum -a 256 "$@"; fi
}

# Whether the release in DIR was installed to the end, and no file of it has changed since.
intact() {
  (cd "$1" && [ -s sums ] && sha256 -c sums) >/dev/null 2>&1
}
