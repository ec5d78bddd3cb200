# shellcheck shell=sh disable=SC2154 # $root and $user come from node.sh
# Starting and stopping a component's supervisor: through systemd where it runs, else directly.
. ./detach.sh
. ./kill.sh

has_systemd() {
  [ -n "$user" ] && [ -d /run/systemd/system ]
}

stop_component() {
  run=$root/run/$1
  { read -r patience <"$root/current/$1/stop-seconds"; } 2>/dev/null || patience=10
  # A unit that a full disk cut short cannot be stopped; what follows needs no systemd.
  if has_systemd && [ -f "/etc/systemd/system/soop-$1.service" ]; then systemctl stop "soop-$1.service" || :; fi
  if alive "$run/supervisor"; then
    supervisor=$pid
    kill -s TERM "$supervisor" 2>/dev/null || :
    wait_until $((patience + 5)) gone "$run/supervisor" || kill -KILL "-$supervisor" 2>/dev/null || :
  fi
  if alive "$run/child"; then end_group "$pid" "$patience"; fi
  sweep "$run/run/"
  if [ -f "$run/exits" ]; then echo 0 1<>"$run/exits" || :; fi
}

# Stops a component for good. Its releases, data and logs stay.
retire_component() {
  stop_component "$1"
  if has_systemd && [ -f "/etc/systemd/system/soop-$1.service" ]; then
    systemctl reset-failed "soop-$1.service" 2>/dev/null || :
    rm -f "/etc/systemd/system/multi-user.target.wants/soop-$1.service" "/etc/systemd/system/soop-$1.service"
    systemctl daemon-reload
  fi
  rm -f "$root/current/$1"
}

# Ends every process of the node.
retire_all() {
  for link in "$root"/current/*; do
    if [ -L "$link" ]; then retire_component "${link##*/}"; fi
  done
  sweep "$root/run/"
}

start_component() {
  if has_systemd; then
    install_unit "$1"
    systemctl start "soop-$1.service"
  else
    (cd / && detach sh "$root/current/$1/supervise" "$root" "$user" "$1") </dev/null >/dev/null 2>&1 &
  fi
  wait_until 30 alive "$root/run/$1/supervisor" || {
    echo "the supervisor of $1 did not start" >&2
    exit 1
  }
}

# The service gets the PATH that its hooks have, on which the commands of its packages were looked for.
install_unit() {
  read -r patience <"$root/current/$1/stop-seconds"
  unit="[Unit]
Description=$1, deployed by soop
Wants=network-online.target
After=network-online.target
StartLimitIntervalSec=0

[Service]
ExecStart=/bin/sh \"$root/current/$1/supervise\" \"$root\" $user $1
Environment=\"PATH=$PATH\"
IgnoreSIGPIPE=no
OOMPolicy=continue
Restart=always
RestartSec=1
KillMode=mixed
TimeoutStopSec=$((patience + 5))
LimitNOFILE=65536

[Install]
WantedBy=multi-user.target"
  if [ "$(cat "/etc/systemd/system/soop-$1.service" 2>/dev/null)" != "$unit" ] ||
    [ ! -L "/etc/systemd/system/multi-user.target.wants/soop-$1.service" ]; then
    printf '%s\n' "$unit" >"/etc/systemd/system/soop-$1.service"
    systemctl --quiet enable "soop-$1.service"
  fi
}
