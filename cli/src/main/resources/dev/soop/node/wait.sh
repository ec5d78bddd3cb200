# shellcheck shell=sh
# wait_until SECONDS COMMAND...
wait_until() {
  limit=$(($1 * 100)) waited=0
  shift
  until "$@"; do
    [ "$waited" -lt "$limit" ] || return 1
    step=$((waited < 20 ? 1 + waited / 4 : 5))
    if sleep "0.0$step" 2>/dev/null; then
      waited=$((waited + step))
    else
      sleep 1
      waited=$((waited + 100))
    fi
  done
}
