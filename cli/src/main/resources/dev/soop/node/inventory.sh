# shellcheck shell=sh
# Lists the files of every release, and says which of the wanted releases (COMPONENT/ID) are ready to use.
. ./node.sh
. ./files.sh
for wanted; do
  if intact "$root/releases/$wanted"; then echo "ready $wanted"; fi
done
for manifest in "$root"/releases/*/*/manifest; do
  [ -f "$manifest" ] || continue
  release=${manifest#"$root/releases/"}
  echo "release ${release%/manifest}"
  cat "$manifest"
done
