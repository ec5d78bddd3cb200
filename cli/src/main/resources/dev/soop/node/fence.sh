# shellcheck shell=sh disable=SC2154
. ./process.sh

# Call before changing anything. The next holder of the lock waits for scripts that got past this.
fence() {
  remember $$ "$root/busy.$$" 2>/dev/null || :
  mine || exit 75
}
