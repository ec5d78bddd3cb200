# shellcheck shell=sh
# COMPONENT LINES BYTES once|follow. Prints the end of a log. With "follow" it goes on until standard input closes.
. ./node.sh
log=$root/logs/$1.log lines=$2 left=$3 mode=$4 end=0

# The files are one text, since a rotation may fall within a line. Of each: its name, where to start, and how much.
set --
for file in "$log" "$log.1" "$log.2" "$log.3"; do
  if [ -f "$file" ] && [ "$left" -gt 0 ] && size=$(wc -c <"$file"); then
    [ "$file" != "$log" ] || end=$size
    wanted=$((size < left ? size : left))
    left=$((left - wanted))
    [ "$wanted" -eq 0 ] || set -- "$file" $((size - wanted + 1)) "$wanted" "$@"
  fi
done
{
  # The mark is Redactor.CUT.
  if [ "$left" -eq 0 ] || [ -f "$log.3" ]; then printf '[...cut...]'; fi
  while [ $# -gt 0 ]; do
    tail -c "+$2" "$1" | head -c "$3"
    shift 3
  done
} | tail -n "$lines"
if [ "$mode" = follow ]; then
  tail -c "+$((end + 1))" -F "$log" 2>/dev/null &
  cat >/dev/null
  kill $! 2>/dev/null || :
fi
