# shellcheck shell=sh
# DIGESTS REACH RELEASE... Lists the files of every release: all, or those with one of the DIGESTS, one to a line.
# With the REACH "host", also those of the nodes beside this one. Says which RELEASEs (COMPONENT/ID) are ready to use.
. ./node.sh
. ./verify.sh
digests=$1 reach=$2
shift 2
for wanted; do
  if intact "$root/releases/$wanted" all; then echo "ready $wanted"; fi
done
# The node's own come last, and so are preferred. Another node may be pruned or destroyed at any time.
if [ "$reach" = host ]; then
  # shellcheck disable=SC2062 # these are files; the patterns come on standard input
  (cd "${root%/*}" && echo "$digests" | LC_ALL=C grep -H -F -f - ./*/releases/*/*/manifest) 2>/dev/null |
    LC_ALL=C sort -u -k 2 | LC_ALL=C sed 's|^\./\([^:]*\)/manifest:|release ../../\1\
|'
fi
for manifest in "$root"/releases/*/*/manifest; do
  [ -f "$manifest" ] || continue
  release=${manifest#"$root/releases/"}
  echo "release ${release%/manifest}"
  if [ -z "$digests" ]; then cat "$manifest"; else echo "$digests" | LC_ALL=C grep -F -f - "$manifest" || :; fi
done
