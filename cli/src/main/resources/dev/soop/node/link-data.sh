# shellcheck shell=sh
# NAME FOLDER. Makes data/NAME a link to the folder beside it, so that a component has one folder under both its names.
# Unlike a move, that works for a mount point, and for a rollback.
. ./node.sh
. ./fence.sh
. ./folders.sh
fence
mkdir -p "$root/data/$2"
cd "$root/data"
if renamed "$1"; then
  rm "$1"
elif { [ -e "$1" ] || [ -L "$1" ]; } && ! rmdir "$1" 2>/dev/null; then
  echo "$root/data/$1 is in the way. Move the files of $root/data/$2 there yourself, or remove it." >&2
  exit 1
fi
ln -s "$2" "$1"
