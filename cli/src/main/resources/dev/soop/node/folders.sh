# shellcheck shell=sh
# Working on what is in a folder, never on the folder itself: it may be a mount point, or a link to another disk.

# Whether PATH is the link that a rename left, to a folder beside it.
renamed() {
  [ -L "$1" ] && case $(readlink "$1") in */*) false ;; esac
}

# entries FOLDER ACTION..., with an action of find
entries() (
  cd "$1" && shift && find . ! -name . -prune ! -name lost+found ! -name .soop-restore "$@"
)

# transfer FROM TO COMMAND, where TO is absolute
transfer() {
  # shellcheck disable=SC2016 # expanded by the inner shell
  entries "$1" -exec sh -c "$3"' "$@" "$0"' "$2" {} +
}

# A mount point within stays, with nothing in it.
empty() {
  entries "$1" -exec rm -rf {} + 2>/dev/null && return
  entries "$1" -type d -exec chmod -R u+rwx {} + 2>/dev/null || :
  errors=$(entries "$1" -exec rm -rf {} + 2>&1) && return
  [ -n "$(find "$1/." \( -name lost+found -o -name .soop-restore \) -prune -o ! -type d -print)" ] || return 0
  echo "$errors" >&2
  return 1
}

# Empties a folder, wherever it is, and removes it unless it is a mount point.
remove_folder() {
  if [ -d "$1" ] && ! renamed "$1"; then
    empty "$1"
    rm -rf "$1/.soop-restore"
  fi
  if [ -d "$1" ] && [ ! -L "$1" ]; then rmdir "$1" 2>/dev/null || :; else rm -f "$1"; fi
}
