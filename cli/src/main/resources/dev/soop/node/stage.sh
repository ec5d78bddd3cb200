# shellcheck shell=sh
# Builds a release beside the running one, from the tar on standard input and from files that the node has.
# The tar's reuse/ folder lists those: N.from names a release and N.list its paths; moved has a file to three lines.
. ./node.sh
. ./fence.sh
. ./files.sh
. ./command.sh
component=$1 release=$2 seconds=$3 install=$4 packing=$5
target=$root/releases/$component/$release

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
  while IFS= read -r mode && IFS= read -r source && IFS= read -r path; do
    { mkdir -p "${path%/*}" && cp "$root/releases/$source" "$path" && chmod "$mode" "$path"; } 2>/dev/null || :
  done <reuse/moved
fi
rm -rf reuse
if [ -n "$(find . -type l)" ]; then find . -type l -exec rm -f {} +; fi
sed 's/^[0-7]* \([0-9a-f]*\) /\1  /' manifest >expected
if ! verdicts=$(sha256 -c expected 2>/dev/null); then
  printf '%s\n' "$verdicts" | grep -nv ': OK$' | cut -d: -f1
  exit 65
fi

fence
mkdir -p "$root/releases/$component" "$root/data/$component" "$root/run/$component/state" "$root/current"
# Made now and never removed, so that a restart needs no free space.
for file in supervisor child logger exits; do
  [ -s "$root/run/$component/$file" ] || echo 0 >"$root/run/$component/$file"
done
[ -d "$root/logs" ] || mkdir -m 700 "$root/logs"
if [ -n "$user" ]; then
  chown -Rh "$user:" files
  chown -h "$user:" "$root/data/$component" "$root/run/$component/state"
fi
chmod 700 "$root/data/$component"
chmod 755 .
# A damaged copy may still be in use, so it stays until the next pruning.
if [ -e "$target" ]; then mv "$target" "$target.damaged.$$"; fi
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
