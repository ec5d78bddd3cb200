# shellcheck shell=sh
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
