# shellcheck shell=sh
# One script at a time on a host. A mutex is a symbolic link that names its holder, so one who dies holds nothing.
. ./process.sh
. ./wait.sh

# take_mutex PATH SECONDS. Call it in a subshell, which holds the mutex until it ends. Fails if the time is up.
take_mutex() {
  trap : HUP PIPE
  # $$ is the outer shell, which may be kept for other scripts.
  { read -r mutex_holder _ </proc/self/stat; } 2>/dev/null || mutex_holder=$$
  stamp_of "$mutex_holder" || stamp=
  mutex=$1 mutex_holder=$mutex_holder:$stamp
  wait_until "$2" try_mutex "$1" || return 1
  trap 'rm -f "$mutex"' EXIT
}

try_mutex() {
  if mutex_error=$(LC_ALL=C ln -s "$mutex_holder" "$1" 2>&1); then return 0; fi
  case $mutex_error in
    *'File exists'*) ;;
    # Twice, since another may be removing the empty folders.
    *'No such file'*) mkdir -p "${1%/*}" 2>/dev/null || mkdir -p "${1%/*}" || exit 1 ;;
    *)
      echo "$mutex_error" >&2
      exit 1
      ;;
  esac
  set -- "$1" "$(readlink "$1")"
  if [ -z "$2" ] || { stamp_of "${2%%:*}" && [ "$stamp" = "${2#*:}" ]; }; then return 1; fi
  # Of all who saw the same dead holder, only one may remove its link.
  if try_mutex "$1.takeover"; then
    [ "$(readlink "$1")" != "$2" ] || rm -f "$1"
    rm -f "$1.takeover"
  fi
  return 1
}
