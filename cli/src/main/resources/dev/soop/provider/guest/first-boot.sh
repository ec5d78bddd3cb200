# shellcheck shell=sh
# ROOT MACHINE mint | adopt | answer | flush | await | settle | unlock | clock SECONDS.
# Each step may run again, and beside itself.
set -eu
root=$1 machine=$2 step=$3
PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin
# Named after the machine, since one that was launched from a snapshot has its original's key on the disk.
key=/etc/ssh/soop-host-keys/$machine
live=/etc/ssh/ssh_host_ed25519_key
trap : HUP PIPE

# Status 2 means that cloud-init ended with warnings.
await_cloud_init() {
  status=0
  said=$(cloud-init status --wait --long 2>&1) || status=$?
  if [ "$status" != 0 ] && [ "$status" != 2 ]; then
    printf '%s\n' "$said" | grep -v '^\.*$' >&2 || :
    exit 70
  fi
}

# sshd answers before the other units have started.
settle() {
  timeout 300 systemctl is-system-running --wait >/dev/null 2>&1 || :
}

# A snapshot is taken under the lock, which it therefore holds.
unlock() {
  rm -f "$root/lock" "$root"/lease.* "$root"/busy.*
}

mint() {
  mkdir -p "$root" "${key%/*}"
  chmod 755 "$root"
  chmod 700 "${key%/*}"
  if [ ! -e "$key" ]; then
    unlock
    find "${key%/*}" -type f ! -name "$machine*" -exec rm -f {} +
    rm -f "$key.$$" "$key.$$.pub"
    ssh-keygen -q -t ed25519 -N '' -C '' -f "$key.$$" </dev/null
    sync "$key.$$"
    # Of two runs, the first to link wins, and both report its key.
    ln "$key.$$" "$key" 2>/dev/null || :
    rm -f "$key.$$" "$key.$$.pub"
    sync "${key%/*}"
  fi
  ssh-keygen -y -f "$key"
}

adopt() {
  (umask 077 && cat "$key" >"$live.$$")
  ssh-keygen -y -f "$key" >"$live.$$.pub"
  sync "$live.$$" "$live.$$.pub"
  mv "$live.$$" "$live"
  mv "$live.$$.pub" "$live.pub"
  sync /etc/ssh
  # An sshd that is started for each connection needs no telling.
  if [ -d /run/systemd/system ]; then
    systemctl reload sshd.service 2>/dev/null || systemctl reload ssh.service 2>/dev/null || :
  else
    # sshd has no pid file while another run restarts it. The next step shows whether it has the key.
    { read -r sshd </run/sshd.pid && kill -HUP "$sshd"; } 2>/dev/null || :
  fi
}

case $step in
  mint)
    await_cloud_init
    mint
    ;;
  adopt) adopt ;;
  answer) [ -d "$root" ] || mkdir -m 755 "$root" ;;
  flush) sync -f "$root" 2>/dev/null || sync ;;
  await)
    settle
    # Where all went well, this saves starting Python, which takes an emulated machine many seconds.
    grep -qs '"errors": \[\]' /run/cloud-init/result.json || await_cloud_init
    [ -d "$root" ] || mkdir -m 755 "$root"
    sync
    ;;
  settle) settle ;;
  unlock) unlock ;;
  clock)
    date -u -s "@$4" >/dev/null
    # The time that the machine stood still must not count against the holder of the lock.
    touch -c "$root"/lease.*
    ;;
esac
