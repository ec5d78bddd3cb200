# shellcheck shell=sh
# become USER CAPABILITIES SCRIPT
# Replaces root's shell with USER's. Only the setpriv of util-linux can hand on capabilities; BusyBox has a lesser one.
become() {
  case $(setpriv --help 2>/dev/null) in
    *reuid*)
      exec setpriv --reuid "$1" --regid "$(id -g "$1")" --init-groups \
        ${2:+--inh-caps "$2" --ambient-caps "$2"} /bin/sh -c "$3"
      ;;
  esac
  if chroot --help 2>/dev/null | grep -q skip-chdir; then
    # Before su, which in util-linux stays as the parent and cuts a stop short after two seconds.
    exec chroot --userspec="$1" --skip-chdir / /bin/sh -c "$3"
  elif command -v su >/dev/null; then
    exec su -m -s /bin/sh "$1" -c "$3"
  elif command -v start-stop-daemon >/dev/null; then
    exec start-stop-daemon -S -c "$1" -p /proc/none -x /bin/sh -- -c "$3"
  fi
  echo "soop: cannot run as $1, since the node has no setpriv, chroot, su or start-stop-daemon. Install util-linux." >&2
  exit 127
}
