# shellcheck shell=sh
# Finding processes with nothing but sh: small images have no ps.

# Sets $stamp to what tells a live process from a later one with the same pid. Fails if there is none.
stamp_of() {
  if [ -d /proc/self ]; then
    { read -r stamp <"/proc/$1/stat" && read -r boot </proc/sys/kernel/random/boot_id; } 2>/dev/null || return 1
    # shellcheck disable=SC2086 # split into the fields that follow the command's name
    set -- ${stamp##*) }
    [ "$1" != Z ] && stamp=$boot.${20}
  else
    stamp=$(LC_ALL=C TZ=UTC ps -o lstart= -p "$1" | tr -d ' ') && [ -n "$stamp" ]
  fi
}

# remember PID FILE
# It writes over the file in place, which works on a full disk. Only the first line counts.
remember() {
  stamp_of "$1" && echo "$1 $stamp" 1<>"$2"
}

# Whether the process that FILE remembers still runs. Sets $pid.
alive() {
  { read -r pid remembered <"$1"; } 2>/dev/null && [ -n "$remembered" ] && stamp_of "$pid" && [ "$stamp" = "$remembered" ]
}

gone() {
  ! alive "$1"
}
