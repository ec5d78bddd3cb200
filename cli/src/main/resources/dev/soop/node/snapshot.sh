# shellcheck shell=sh
# list | take NAME LABEL | restore NAME | delete NAME. A snapshot is a copy of the node's data, releases and record.
. ./node.sh
. ./fence.sh
. ./files.sh
action=$1 snapshot=$root/snapshots/$2 label=$3
set -- data releases outlines record.json

# Copies into a scratch folder first, so that a full disk costs nothing.
copy_from() {
  from=$1
  shift
  scratch=$root/incoming.$$
  mkdir -m 700 "$scratch"
  (cd "$from" && cp -RPp "$@" "$scratch")
}

[ "$action" = list ] || fence
case $action in
  list)
    for folder in "$root"/snapshots/*; do
      if [ -f "$folder/label" ]; then echo "${folder##*/} $(cat "$folder/label")"; fi
    done
    ;;
  take)
    copy_from "$root" "$@"
    echo "$label" >"$scratch/label"
    mkdir -p "$root/snapshots"
    discard "$snapshot"
    mv "$scratch" "$snapshot"
    ;;
  restore)
    copy_from "$snapshot" "$@"
    for part; do
      if [ -e "$root/$part" ]; then mv "$root/$part" "$scratch/replaced.$part"; fi
      mv "$scratch/$part" "$root/$part"
    done
    discard "$scratch"
    ;;
  delete)
    rm -f "$snapshot/label"
    discard "$snapshot"
    ;;
esac
