# shellcheck shell=sh disable=SC2154
# A guest's boot: what cloud-init would do with soop's user-data, whose values the hypervisor passes as variables.
set -eu
mkdir -p /run/sshd /var/lib/cloud
cat >/usr/local/bin/cloud-init <<'END'
#!/bin/sh
[ "$1 $2" = 'status --wait' ] || exit 64
until [ -e /run/cloud-init.status ]; do printf .; sleep 0.2; done
printf '\n%s\n' "$(cat /run/cloud-init.status)"
grep -q 'status: done' /run/cloud-init.status
END
# Growing a mounted file system takes a capability that a CI machine may not have. VolumeIT does it in a VM.
cat >/usr/local/sbin/resize2fs <<'END'
#!/bin/sh
blockdev --getsize64 "$1" >/run/resized-to
END
chmod +x /usr/local/bin/cloud-init /usr/local/sbin/resize2fs
echo "127.0.1.1 $(uname -n)" >>/etc/hosts
# As on some images, sshd answers with the image's key at first.
/usr/sbin/sshd
if [ ! -e "/var/lib/cloud/$INSTANCE" ]; then
  sleep 0.5
  id "$LOGIN" >/dev/null 2>&1 || useradd -m -s "$LOGIN_SHELL" "$LOGIN"
  echo "$LOGIN $SUDO" >/etc/sudoers.d/90-cloud-init-users
  install -d -m 700 -o "$LOGIN" "/home/$LOGIN/.ssh"
  echo "$AUTHORIZED_KEYS" >>"/home/$LOGIN/.ssh/authorized_keys"
  rm -f /etc/ssh/ssh_host_*key*
  (umask 077 && printf %s "$HOST_KEY" >/etc/ssh/ssh_host_ed25519_key)
  printf %s "$HOST_KEY_PUBLIC" >/etc/ssh/ssh_host_ed25519_key.pub
  until [ -s /run/sshd.pid ]; do sleep 0.02; done
  kill -HUP "$(cat /run/sshd.pid)"
  sleep 1
  : >"/var/lib/cloud/$INSTANCE"
fi
echo "$OUTCOME" >/run/cloud-init.new
mv /run/cloud-init.new /run/cloud-init.status
exec sleep infinity
