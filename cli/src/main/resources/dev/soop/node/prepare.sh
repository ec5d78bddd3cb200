# shellcheck shell=sh
# Makes the service user, and installs the packages that are missing.
# The arguments: the seconds to wait for a busy package manager, then APT DNF COMMAND for each package.
. ./node.sh
. ./fence.sh
. ./packages.sh
patience=$1
shift
# A local node shares the user's own machine.
[ ! -f "$root/user" ] || set --

make_user() {
  if command -v useradd >/dev/null; then
    groupadd --system --force "$user"
    useradd --system --gid "$user" --home-dir "$root/home" --no-create-home --shell /bin/false "$user"
  elif command -v adduser >/dev/null; then
    grep -q "^$user:" /etc/group || addgroup -S "$user"
    adduser -S -D -H -G "$user" -h "$root/home" -s /bin/false "$user"
  else
    # Some builds of BusyBox have no tool for it.
    number=999
    while grep -qs ":$number:" /etc/passwd /etc/group; do number=$((number - 1)); done
    grep -qs "^$user:" /etc/group || echo "$user:x:$number:" >>/etc/group
    echo "$user:x:$number:$(grep "^$user:" /etc/group | cut -d: -f3)::$root/home:/bin/false" >>/etc/passwd
  fi
}

# With no packages, a node that was prepared before needs nothing.
if [ $# -eq 0 ] && [ -n "$(find "$root/home" -prune -user "$user" 2>/dev/null)" ]; then exit 0; fi
fence
# Commands are looked for where the service will look; the tools of root may be elsewhere.
service_path=$PATH
PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin
id -u "$user" >/dev/null 2>&1 || make_user
chmod go+x "$root"
[ -d "$root/home" ] || mkdir -m 700 "$root/home"
chown -h "$user:$(id -g "$user")" "$root/home"

manager=none missing=
if command -v apt-get >/dev/null; then manager=apt; elif command -v dnf >/dev/null; then manager=dnf; fi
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
[ -n "$missing" ] || exit 0
scratch=$root/incoming.$$
deadline=$(($(date +%s) + patience))
# shellcheck disable=SC2086 # names of packages hold no spaces or wildcards
case $manager in
  apt) apt_install $missing ;;
  dnf) dnf_install $missing ;;
  *) give_up unmanaged "$missing" ;;
esac
