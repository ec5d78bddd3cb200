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

# Whether the process still runs that was running from DIR when a repair set it aside.
in_use() {
  alive "$1/child"
}
