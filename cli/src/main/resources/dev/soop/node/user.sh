# shellcheck shell=sh disable=SC2154 # $root and $user come from node.sh
. ./mutex.sh

# Call it in a subshell. Two tools at once would refuse, or give two users one number.
lock_users() {
  PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin
  take_mutex /run/soop-users 45 || {
    echo 'another run of soop is still changing the users of this host. Try again.' >&2
    exit 1
  }
}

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

# Makes the service user and its home, unless that was done before. Call it after fence.
ensure_user() (
  [ -n "$user" ] && [ -z "$(find "$root/home" -prune -user "$user" 2>/dev/null)" ] || exit 0
  if ! id -u "$user" >/dev/null 2>&1; then
    lock_users
    id -u "$user" >/dev/null 2>&1 || make_user
  fi
  if [ -f "$root/slot" ]; then
    chown "0:$(id -g "$user")" "$root"
    chmod 750 "$root"
  else
    chmod go+x "$root"
  fi
  [ -d "$root/home" ] || mkdir -m 700 "$root/home"
  chown -h "$user:$(id -g "$user")" "$root/home"
)
