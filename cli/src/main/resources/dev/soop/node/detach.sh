# shellcheck shell=sh
# Becomes a command in a session of its own, so that its whole group can be signalled. Use with &.
detach() {
  if command -v setsid >/dev/null; then exec setsid "$@"; fi
  exec perl -MPOSIX -e 'setsid; exec @ARGV' "$@"
}
