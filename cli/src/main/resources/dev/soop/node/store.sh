# shellcheck shell=sh
# RECORD SUMS OUTLINE KEEP RECYCLE, of which any may be empty. Replaces record.json with RECORD and the file OUTLINE
# with standard input, each whole or not at all, and then prunes. SUMS has a digest for each of the two.
# With RECYCLE it is the commit, the last step of most deploys, and reports.
. ./node.sh
. ./fence.sh
. ./prune.sh
. ./report.sh
record=$1 sums=$2 outline=$3 keep=$4
new=incoming.$$

# shellcheck disable=SC2317 # called by finish
drop() {
  rm -f "$new".*
}

cd "$root" 2>/dev/null || exit 75
umask 077
on_failure=drop
if [ -n "$sums" ]; then
  if [ -n "$outline" ]; then cat >"$new.outline"; fi
  if [ -n "$record" ]; then printf %s "$record" >"$new.record"; fi
  # shellcheck disable=SC2086 # pairs of a digest and an ending
  printf "%s  $new.%s\\n" $sums | sha256 -c - >/dev/null 2>&1 || {
    echo "${outline:-record.json} arrived incomplete" >&2
    exit 1
  }
  # The record has the only copy of generated secrets, so it is kept twice where there is room.
  if [ -n "$record" ]; then printf %s "$record" 2>/dev/null >"$new.bak" || rm -f "$new.bak"; fi
  if [ -d /proc/self ]; then sync "$new".* 2>/dev/null || :; fi
fi
fence
if [ -n "$outline" ]; then
  [ -d outlines ] || mkdir outlines
  mv "$new.outline" "$outline"
fi
if [ -n "$record" ]; then
  mv "$new.record" record.json
  if [ -f "$new.bak" ]; then mv "$new.bak" record.json.bak; fi
fi
if [ -n "$keep" ]; then prune "$keep" "$5"; fi
if [ -n "$5" ]; then report quick; fi
