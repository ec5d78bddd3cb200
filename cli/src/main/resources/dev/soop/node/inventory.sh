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
set -- "$root"/releases/*/*/manifest
# The node's own come last, and so are preferred.
if [ "$reach" = host ]; then set -- "${root%/*}"/*/current/*/manifest "$@"; fi
for manifest; do
  [ -f "$manifest" ] || continue
  case $manifest in
    "$root"/releases/*) release=${manifest#"$root/releases/"} ;;
    *) release=../..${manifest#"${root%/*}"} ;;
  esac
  echo "release ${release%/manifest}"
  # Another node may be pruned or destroyed at any time.
  if [ -z "$digests" ]; then cat "$manifest"; else echo "$digests" | LC_ALL=C grep -F -f - "$manifest"; fi 2>/dev/null || :
done
