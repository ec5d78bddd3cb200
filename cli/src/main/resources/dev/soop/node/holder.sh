# shellcheck shell=sh
# COMPONENT INODE UID. Names who has a listening socket, but only where that is surely not the component.
. ./node.sh
. ./members.sh
run=$root/run/$1 inode=$2 uid=$3 supervisor=0 child=0 since=
# These have someone else open the port, and these open ports for others.
agents='docker|docker-compose|podman|nerdctl|sudo|doas|systemctl|systemd-run'
proxies='docker-proxy|dockerd|rootless.*|slirp4netns|pasta.*|conmon|systemd'

younger() {
  [ -n "$since" ] && stamp_of "$1" && [ "${stamp##*.}" -ge "$since" ]
}

descends() {
  while [ "$1" -gt 1 ]; do
    case " $members $child $supervisor " in *" $1 "*) return 0 ;; esac
    { read -r stat <"/proc/$1/stat"; } 2>/dev/null || break
    stat=${stat##*) ? }
    set -- "${stat%% *}"
  done
  return 1
}

if alive "$run/child"; then child=$pid since=${stamp##*.}; fi
if alive "$run/supervisor"; then supervisor=$pid since=${stamp##*.}; fi
# shellcheck disable=SC2016 # expanded by look
holders=$(look 'ls -l /proc/[0-9]*/fd' | sed -n -e '/^\/proc/h' -e "/socket:\\[$inode]/{g;s/[^0-9]//g;p;}")
members "$run/run/" 1 "$run" || :
set -- "$root/current/$1/run"
[ -f "$1" ] || set -- /dev/null
for member in $members; do set -- "$@" "/proc/$member/comm"; done
delegates='' untagged=''
if grep -qswE "$agents" "$@"; then delegates=yes; fi
# Such as a release of soop 0.1.0, whose daemons cannot be recognized.
read_tag "$run" && grep -qs " ${soop_tag}0 " "/proc/$supervisor/limits" || untagged=yes

for holder in $holders; do
  ! descends "$holder" || exit 0
  proxy=$(grep -sxE "$proxies" "/proc/$holder/comm") || :
  [ -z "$proxy" ] || [ -z "$delegates" ] || exit 0
  if younger "$holder"; then
    [ -z "$proxy$delegates$untagged" ] || exit 0
    # A container on the node's own network.
    ! grep -qsE '^NSpid:[[:space:]]*[0-9]+[[:space:]]+[0-9]' "/proc/$holder/status" || exit 0
  fi
done
for holder in $holders; do
  if { read -r name <"/proc/$holder/comm"; } 2>/dev/null && stamp_of "$holder"; then
    echo "$name, pid $holder"
    exit 0
  fi
done

# Nothing that soop may look into has it.
[ -z "$delegates" ] && [ "$uid" != "$(id -u ${user:+"$user"})" ] || exit 0
# shellcheck disable=SC2013 # paths in /proc
for proxy in $(grep -lsxE "${proxies%|*}" /proc/[0-9]*/comm); do
  proxy=${proxy#/proc/}
  ! younger "${proxy%/comm}" || exit 0
done
if grep -qs " $inode " /proc/net/tcp /proc/net/tcp6; then echo "a process of uid $uid"; fi
