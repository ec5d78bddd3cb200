# shellcheck shell=sh
# Ends every process of the node and removes all that soop put there. The file "node" is the provider's to remove.
. ./node.sh
. ./fence.sh
. ./files.sh
. ./control.sh
fence
cd "$root"
for link in current/*; do
  if [ -L "$link" ]; then retire_component "${link##*/}"; fi
done
sweep "$root/run/"
discard releases outlines snapshots current run logs data home record.json incoming.*
