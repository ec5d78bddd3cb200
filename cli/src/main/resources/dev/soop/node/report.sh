# shellcheck shell=sh disable=SC2154 # $root and $token come from node.sh
# Prints what is on the node, a fact to a line. With the argument "verify" it also reads every file in use.
. ./files.sh
. ./process.sh
report() {
  if [ -L "$root/lock" ] && holder=$(readlink "$root/lock"); then
    age=0 who=
    if [ "$holder" != "$token" ]; then
      renewed=$(date -r "$root/lease.$holder" +%s 2>/dev/null) || renewed=0
      age=$(($(date +%s) - renewed))
    fi
    { read -r who <"$root/lease.$holder"; } 2>/dev/null || :
    printf 'lock %s %s %s\n' "$holder" "$age" "$who"
  fi
  if [ -f "$root/record.json" ]; then
    printf 'record '
    cat "$root/record.json"
    echo
  fi
  for file in "$root"/data/*/* "$root"/data/*/.[!.]*; do
    if [ -e "$file" ]; then
      echo data
      break
    fi
  done
  for link in "$root"/current/*; do
    if [ -L "$link" ]; then report_component "${link##*/}" "$1"; fi
  done
}

report_component() {
  run=$root/run/$1 state=stopped child=0 exits=0 files=intact
  release=$(readlink "$root/current/$1")
  if alive "$run/child"; then state=unsupervised child=$pid; fi
  if alive "$run/supervisor"; then
    if [ "$child" = 0 ]; then state=restarting; else state=running; fi
  fi
  { read -r exits <"$run/exits"; } 2>/dev/null || exits=0
  if [ "$2" = verify ] && ! intact "$root/current/$1"; then files=edited; fi
  note=
  if [ -f "$run/state/note" ] && [ ! -L "$run/state/note" ]; then read -r note <"$run/state/note" || :; fi
  printf 'component %s %s %s %s %s %s %.200s\n' "$1" "${release##*/}" "$state" "$child" "$exits" "$files" "$note"
}
