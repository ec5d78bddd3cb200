# shellcheck shell=sh
# Builds a release beside the running one, from the tar on standard input and from files that the node has.
# The tar's reuse/ folder lists those: N.from names a release and N.list its paths; moved has a file to two lines.
# modes/MODE lists the copies that are to have that mode.
. ./node.sh
. ./fence.sh
. ./files.sh
. ./command.sh
component=$1 release=$2 seconds=$3 install=$4 packing=$5
target=$root/releases/$component/$release

# Spare files, which have no command to run, need none of these.
make_folders() {
  if [ -L "$root/data/$component" ] && [ ! -e "$root/data/$component" ]; then
    echo "$root/data/$component leads nowhere. Mount the disk that holds the data." >&2
    exit 1
  fi
  mkdir -p "$root/data/$component" "$root/run/$component/state" "$root/current"
  # Made now and never removed, so that a restart needs no free space.
  for file in supervisor child logger exits; do
    [ -s "$root/run/$component/$file" ] || echo 0 >"$root/run/$component/$file"
  done
  [ -d "$root/logs" ] || mkdir -m 700 "$root/logs"
  if [ -n "$user" ]; then
    chown -Rh "$user:" files
    chown -h "$user:" "$root/data/$component/." "$root/run/$component/state"
  fi
  chmod 700 "$root/data/$component"
}

[ "$(readlink "$root/lock")" = "$token" ] || exit 75
[ "$packing" = plain ] || command -v gzip >/dev/null || exit 67
for old in "$root"/incoming.*; do
  if [ -e "$old" ]; then discard "$old"; fi
done
scratch=$root/incoming.$$
mkdir -m 700 "$scratch"
cd "$scratch"
mkdir files
if [ "$packing" = gzip ]; then gzip -dc | tar -xpmof -; else tar -xpmof -; fi
for from in reuse/*.from; do
  [ -f "$from" ] || continue
  read -r source <"$from"
  (cd "$root/releases/$source" && tar -cf - -T "$scratch/${from%.from}.list") 2>/dev/null | tar -xpof - 2>/dev/null || :
done
if [ -f reuse/moved ]; then
  while IFS= read -r source && IFS= read -r path; do
    { [ -f "$root/releases/$source" ] && mkdir -p "${path%/*}" && cp "$root/releases/$source" "$path"; } 2>/dev/null || :
  done <reuse/moved
fi
find . ! -type f ! -type d -exec rm -f {} +
sed 's/^[0-7]* \([0-9a-f]*\) /\1  /' manifest >expected
# Only the lines for good files are alike in every sha256sum.
if ! verdicts=$(sha256 -c expected 2>/dev/null); then
  printf '%s\n' "$verdicts" | sed -n 's/: OK$//p'
  exit 65
fi
# A copy has the mode that its source has by now.
for list in modes/*; do
  if [ -f "$list" ]; then xargs -0 chmod "${list#modes/}" <"$list"; fi
done
rm -rf reuse modes

fence
mkdir -p "$root/releases/$component"
if [ -f run ]; then make_folders; fi
chmod 755 .
# A damaged copy may still be in use, so it stays while its process does, and comes back if the repair fails.
if [ -e "$target" ]; then
  aside=$target.damaged.$$
  if [ "$(readlink "$root/current/$component")" = "../releases/$component/$release" ]; then
    rm -f "$target/child"
    cp "$root/run/$component/child" "$target/child"
  fi
  mv "$target" "$aside"
  # shellcheck disable=SC2317 # called by finish
  undo() {
    cd /
    discard "$target" && mv "$aside" "$target"
  }
  on_failure=undo
fi
mv "$scratch" "$target"
scratch=
cd "$target"
if [ -n "$install" ]; then
  run_command "$component" "$release" install "$seconds" logged "$install"
  # What the hook did to the shipped files is not drift.
  cut -c 67- expected | while IFS= read -r path; do
    if [ -f "$path" ]; then printf '%s\0' "$path"; fi
  done | if command -v sha256sum >/dev/null; then xargs -0 sha256sum; else xargs -0 shasum -a 256; fi >installed
  mv installed expected
fi
# The digest of a file with a weak secret would give the secret away.
chmod 600 expected
mv expected sums
# All of it is on the disk before anything switches to it.
sync -f . 2>/dev/null || sync
