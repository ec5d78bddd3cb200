# shellcheck shell=sh disable=SC2154 # $root and $user come from node.sh
# Starting and stopping a component's supervisor: through systemd where it runs, else directly.
. ./detach.sh
. ./kill.sh

units=/etc/systemd/system

# The file "user" marks a local node, which gets no units.
has_systemd() {
  [ -n "$user" ] && [ -d /run/systemd/system ] && [ ! -f "$root/user" ]
}

# Sets $name to the unit that a component is to have, and $installed to those that it has.
# soop 0.1.0 gave the plain name to every root, so that one belongs to the root that it names.
find_units() {
  installed='' name=soop-$1.service
  has_systemd || return 0
  if grep -qsF "\"$root/current/$1/supervise\"" "$units/$name"; then installed=$name; fi
  if [ "$root" != /var/lib/soop ] || { [ -z "$installed" ] && grep -qs '/supervise"' "$units/$name"; }; then name=; fi
  if [ -z "$installed" ] && [ -n "$name" ] && [ -f "$units/$name" ]; then installed=$name; fi
  own=$(echo "$root" | cksum)
  own=soop-$1.${own%% *}.service
  if [ -f "$units/$own" ]; then installed="$installed $own"; fi
  name=${name:-$own}
}

remove_unit() {
  systemctl reset-failed "$1" 2>/dev/null || :
  rm -f "$units/multi-user.target.wants/$1" "$units/$1"
  sync "$units" "$units/multi-user.target.wants" 2>/dev/null || :
  systemctl daemon-reload
}

# Prints "killed SECONDS" if the stop signal was not enough.
stop_component() {
  run=$root/run/$1
  stop_terms "$root/current/$1"
  allowed=$patience
  if [ -s "$run/killed" ]; then : >"$run/killed"; fi
  find_units "$1"
  # A unit that a full disk cut short cannot be stopped; what follows needs no systemd.
  for unit in $installed; do systemctl stop "$unit" || :; done
  if alive "$run/supervisor"; then
    supervisor=$pid
    kill -s TERM "$supervisor" 2>/dev/null || :
    wait_until $((patience + 5)) gone "$run/supervisor" || kill -KILL "-$supervisor" 2>/dev/null || :
  fi
  if [ -s "$run/killed" ]; then killed=yes patience=0; fi
  if alive "$run/child"; then end_group "$pid" "$run"; fi
  if [ "${2:-}" = remove ]; then
    sweep "$run/" 12 "$run"
  # A supervisor that gets to its end has swept, and says so.
  elif ! { read -r last <"$run/supervisor" && read -r swept <"$run/swept" && [ "$last" = "$swept" ]; } 2>/dev/null; then
    sweep "$run/run/" 1 "$run"
  fi
  if [ -f "$run/exits" ]; then echo 0 1<>"$run/exits" || :; fi
  [ -z "$killed" ] || echo "killed $allowed" || :
}

# Stops a component for good. Its releases, data and logs stay.
retire_component() {
  stop_component "$@"
  for unit in $installed; do remove_unit "$unit"; done
  rm -f "$root/current/$1"
}

# Ends every process of the node, also those of a component that never got past its install hook.
retire_all() {
  for link in "$root"/current/*; do
    if [ -L "$link" ]; then retire_component "${link##*/}" remove; fi
  done
  patience=2 signal=TERM
  for run in "$root"/run/*; do sweep "$root/run/" 12 "$run"; done
}

# After stop_component, which found the units.
start_component() {
  if has_systemd; then
    for unit in $installed; do
      [ "$unit" = "$name" ] || remove_unit "$unit"
    done
    install_unit "$1"
    systemctl start "$name"
  else
    (cd / && detach sh "$root/current/$1/supervise" "$root" "$user" "$1") </dev/null >/dev/null 2>&1 &
  fi
  wait_until 30 alive "$root/run/$1/supervisor" || {
    echo "the supervisor of $1 did not start" >&2
    exit 1
  }
}

# All components of a node on a shared host are in one slice, so that its limits hold for them together.
# The weight gives every busy node the same part of the processors, however many processes it has.
install_slice() {
  slice="[Unit]
Description=${root##*/}, deployed by soop

[Slice]
$(cat "$root/current/$1/limits" 2>/dev/null || :)
CPUWeight=100"
  if [ "$(cat "$units/$user.slice" 2>/dev/null)" != "$slice" ]; then
    printf '%s\n' "$slice" >"$units/$user.slice"
    sync "$units/$user.slice" "$units" 2>/dev/null || sync
    systemctl daemon-reload
  fi
}

# The service gets the PATH that its hooks have, on which the commands of its packages were looked for.
install_unit() {
  read -r patience <"$root/current/$1/stop-seconds"
  in_slice=
  if [ -f "$root/slot" ]; then
    install_slice "$1"
    in_slice="
Slice=$user.slice"
  fi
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
LimitNOFILE=65536$in_slice

[Install]
WantedBy=multi-user.target"
  if [ "$(cat "$units/$name" 2>/dev/null)" != "$unit" ] || [ ! -L "$units/multi-user.target.wants/$name" ]; then
    printf '%s\n' "$unit" >"$units/$name"
    systemctl --quiet enable "$name"
    sync "$units/$name" "$units" "$units/multi-user.target.wants" 2>/dev/null || sync
  fi
}
