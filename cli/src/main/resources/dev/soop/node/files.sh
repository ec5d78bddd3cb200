# shellcheck shell=sh
. ./process.sh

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
intact() (
  cd "$1" && [ -f sums ] && [ -s sums ] || exit
  set -f
  IFS='
'
  # Reading a FIFO or a device would never end.
  # shellcheck disable=SC2013 # split into lines
  for path in $(cut -c 67- sums); do [ -f "$path" ] || exit; done
  # The sums of soop 0.1.0 leave out these two, so see that they reach their last lines.
  [ "$path" = supervise ] || {
    [ -f launch ] && [ -f supervise ] && grep -q '^exec /bin/sh -ec .*"$' launch && grep -qx 'say stopped' supervise
  } || exit
  sha256 -c sums
) >/dev/null 2>&1

# Whether the process still runs that was running from DIR when a repair set it aside.
in_use() {
  alive "$1/child"
}
