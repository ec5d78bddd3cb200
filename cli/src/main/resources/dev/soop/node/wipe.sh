# shellcheck shell=sh
# Ends every process of the node and removes all that soop put there. The file "node" is the provider's to remove.
. ./node.sh
. ./fence.sh
. ./files.sh
. ./folders.sh
. ./control.sh
fence
cd "$root"
retire_all
for folder in data/* releases outlines snapshots current run logs home; do
  [ "$folder" = data/lost+found ] || remove_folder "$folder"
done
if [ -L data ]; then rm data; else rmdir data 2>/dev/null || :; fi
discard record.json record.json.bak incoming.*
