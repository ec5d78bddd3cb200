# shellcheck shell=sh disable=SC2154
. ./files.sh
. ./process.sh

report_component() {
  run=$root/run/$1 state=stopped child=0 exits=0 files=intact
  release=$(readlink "$root/current/$1")
  if alive "$run/child"; then state=unsupervised child=$pid; fi
  if alive "$run/supervisor"; then
    if [ "$child" = 0 ]; then state=restarting; else state=running; fi
  fi
  { read -r exits <"$run/exits"; } 2>/dev/null || exits=0
  if [ "$2" = verify ] && ! intact "$root/current/$1"; then files=edited; fi
  for copy in "$root/current/$release".damaged.*; do
    if in_use "$copy"; then files=edited; fi
  done
  note=
  if [ -f "$run/state/note" ] && [ ! -L "$run/state/note" ]; then read -r note <"$run/state/note" || :; fi
  printf 'component %s %s %s %s %s %s %.200s\n' "$1" "${release##*/}" "$state" "$child" "$exits" "$files" "$note"
}
