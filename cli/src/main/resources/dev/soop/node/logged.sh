# shellcheck shell=sh
# Each argument is a list of texts, one to a line. Prints the number, from 0, of each that has a text in a log.
. ./node.sh
number=0
for texts; do
  # shellcheck disable=SC2062 # the patterns come from standard input
  if printf '%s\n' "$texts" | LC_ALL=C grep -F -q -s -f - "$root"/logs/*; then echo "$number"; fi
  number=$((number + 1))
done
