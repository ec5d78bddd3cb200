# shellcheck shell=sh
# list | take NAME LABEL | restore NAME | delete NAME. A snapshot is a copy of the node's data, releases and record.
. ./node.sh
. ./fence.sh
. ./files.sh
. ./folders.sh
action=$1 snapshot=$root/snapshots/$2 label=$3

fail() {
  echo "$1" >&2
  exit 1
}

require_reachable() {
  [ ! -L "$1" ] || [ -e "$1" ] || fail "$root/$1 leads nowhere. Mount the disk that holds the data."
}

take() {
  mkdir -p snapshots
  discard snapshots/.incoming "$snapshot"
  scratch=$root/snapshots/.incoming
  mkdir -m 700 "$scratch" "$scratch/data"
  for part in releases outlines data/*; do
    if renamed "$part" || [ -f "$part" ]; then
      cp -RPp "$part" "$scratch/$part"
    elif require_reachable "$part" && [ -d "$part" ] && [ "$part" != data/lost+found ]; then
      mkdir "$scratch/$part"
      transfer "$part" "$scratch/$part" 'cp -RPp'
    fi
  done
  cp -p record.json "$scratch"
  echo "$label" >"$scratch/label"
  sync -f "$scratch" 2>/dev/null || sync
  mv "$scratch" "$snapshot"
}

drop_copies() {
  discard releases/.soop-restore outlines/.soop-restore data/*/.soop-restore
}

# Everything is copied to the disk where it belongs before anything is replaced, so that a full disk costs nothing.
restore() {
  on_failure=drop_copies
  drop_copies
  for saved in "$snapshot"/releases "$snapshot"/outlines "$snapshot"/data/*; do
    part=${saved#"$snapshot/"}
    if renamed "$saved" || [ ! -d "$saved" ]; then continue; fi
    [ ! -L "$saved" ] || fail "the snapshot has only the link $part, not the data behind it. Deploy to start the domain again."
    require_reachable "$part"
    if renamed "$part"; then rm "$part"; fi
    if [ ! -d "$part" ]; then
      mkdir -p "$part"
      case $part in data/*) chmod 700 "$part" && if [ -n "$user" ]; then chown "$user:" "$part"; fi ;; esac
    fi
    mkdir -m 700 "$part/.soop-restore"
    transfer "$saved" "$root/$part/.soop-restore" 'cp -RPp'
  done
  scratch=$root/incoming.$$
  cp -p "$snapshot/record.json" "$scratch"
  for part in releases outlines data/*; do
    if [ -d "$part/.soop-restore" ] && ! renamed "$part"; then
      empty "$part"
      # What cannot be moved is in the way of a mount point.
      transfer "$part/.soop-restore" "$root/$part/" mv 2>/dev/null || transfer "$part/.soop-restore" "$root/$part/" 'cp -RPp'
      discard "$part/.soop-restore"
    elif [ "$part" != data/lost+found ]; then
      if [ -L "$part" ] && [ -d "$part" ] && ! renamed "$part"; then empty "$part"; else remove_folder "$part"; fi
    fi
  done
  for saved in "$snapshot"/data/*; do
    if renamed "$saved" || [ -f "$saved" ]; then cp -RPp "$saved" data; fi
  done
  mv "$scratch" record.json
  sync
}

[ "$action" = list ] || fence
cd "$root"
case $action in
  list)
    for folder in snapshots/*; do
      if [ -f "$folder/label" ]; then echo "${folder##*/} $(cat "$folder/label")"; fi
    done
    ;;
  take) take ;;
  restore) restore ;;
  delete)
    rm -f "$snapshot/label"
    discard "$snapshot"
    ;;
esac
