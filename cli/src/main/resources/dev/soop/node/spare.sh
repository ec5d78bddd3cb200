# shellcheck shell=sh
# Makes spare/COMPONENT/ready.ID, a verified copy of a large release, which the next deploy changes into its own.
# It runs after the deploy has ended, and recycles a tree that prune.sh has left it. Each large release has a copy.
set -eu
. ./copy.sh
root=$1 user=$2 component=$3 release=$4
base=$root/releases/$component/$release folder=$root/spare/$component
export LC_ALL=C
umask 022

# A process may still be in there. Root takes its folders from the top down, so that none can become a link meanwhile.
# That leaves the stamps of the files as they are.
take_folders() {
  while [ -z "$(find files -type d ! -user "$(id -u)" -prune -o -type d ! -perm 755 -print)" ]; do
    taken=$(find files -type d ! -user "$(id -u)" -prune -exec chown -h "$(id -u)" {} + -print) || return
    [ -n "$taken" ] || return 0
  done
  return 1
}

# Leaves only the files that the new release has too.
recycle() {
  take_folders &&
    find . ! -type d \( ! -type f -o -links +1 -o -path '*
*' \) -exec rm -f {} + &&
    { lacking ../sums <sums | cut -c 67- && find . -type f ! -path ./stamps | cut -c 3- | lacking ../paths; } >../list &&
    remove_listed ../list
}

fill() {
  find . -type f | cut -c 3- >../list &&
    lacking ../list <../paths | copy_from "$base" &&
    cp -p "$base/manifest" . &&
    { [ -z "$user" ] || find files -type f ! -user "$user" -exec chown -h "$user:" {} +; } &&
    verify ../sums && modes_match
}

cd "$folder"
trap 'cd "$folder" && discard draft sums paths list' EXIT
discard draft
for tree in ready.* old.*; do
  if [ -f "$tree/stamps" ] && [ -f "$tree/sums" ] && [ ! -e draft ]; then mv "$tree" draft; else discard "$tree"; fi
done
sums_of "$base/manifest" >sums
cut -c 67- sums >paths
# An install hook has changed the release's own files.
[ -z "$(lacking "$base/sums" <sums)" ] || exit
size=$(du -sk "$base" | cut -f 1)
df -Pk . | { read -r _ && read -r _ _ _ free _ && [ "$free" -gt $((4 * size)) ]; } || exit
if ! { [ -d draft ] && (cd draft && recycle && fill); }; then
  discard draft
  mkdir -m 700 draft
  (cd draft && mkdir files && fill) || exit
fi
chmod 700 draft
mv sums draft
sync -f draft 2>/dev/null || sync
mv draft "ready.$release"
