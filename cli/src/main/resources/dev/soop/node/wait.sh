# shellcheck shell=sh
# wait_until SECONDS COMMAND...
wait_until() {
  limit=$(($1 * 100)) waited=0
  shift
  until "$@"; do
    [ "$waited" -lt "$limit" ] || return 1
    if [ "$waited" -lt 20 ] && sleep 0.01 2>/dev/null; then
      waited=$((waited + 1))
    elif sleep 0.05 2>/dev/null; then
      waited=$((waited + 5))
    else
      sleep 1
      waited=$((waited + 100))
    fi
  done
}
