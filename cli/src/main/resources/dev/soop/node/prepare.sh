# shellcheck shell=sh
# Makes the service user, and installs the packages that are missing.
# The arguments: the seconds to wait for a busy package manager, then APT DNF COMMAND for each package.
. ./node.sh
. ./fence.sh
. ./packages.sh
. ./user.sh
patience=$1
shift
# A local node shares the user's own machine.
[ ! -f "$root/user" ] || set --

fence
ensure_user
[ $# -gt 0 ] || exit 0
# Commands are looked for where the service will look; the tools of root may be elsewhere.
service_path=$PATH
PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin

find_missing() {
  missing=
  while [ $# -gt 0 ]; do
    case $manager in apt) name=$1 ;; dnf) name=$2 ;; *) name=${1:-$2} ;; esac
    program=$3
    shift 3
    if [ -n "$program" ] && (PATH=$service_path && command -v "$program") >/dev/null; then continue; fi
    if [ -z "$name" ]; then
      [ -z "$program" ] || give_up unnamed "$program"
    elif ! installed "$name"; then
      missing=${missing:+$missing }$name
    fi
  done
}

manager=none installing=/run/soop-packages
if command -v apt-get >/dev/null; then manager=apt; elif command -v dnf >/dev/null; then manager=dnf; fi
find_missing "$@"
# What another node of the host is installing may be only half there.
[ -n "$missing" ] || [ -L "$installing" ] || exit 0
scratch=$root/incoming.$$
deadline=$(($(date +%s) + patience))
(
  # A second more, in which to take over from a holder that died.
  take_mutex "$installing" $((patience + 1)) || give_up busy "${missing:-${1:-$2}}"
  find_missing "$@"
  [ -n "$missing" ] || exit 0
  # shellcheck disable=SC2086 # names of packages hold no spaces or wildcards
  case $manager in
    apt) apt_install $missing ;;
    dnf) dnf_install $missing ;;
    *) give_up unmanaged "$missing" ;;
  esac
)
