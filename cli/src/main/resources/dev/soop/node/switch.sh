# shellcheck shell=sh
# Drains and stops a component, then starts RELEASE; with no release it stays stopped.
# With "remove", what its hooks left running ends too.
. ./node.sh
. ./fence.sh
. ./command.sh
. ./control.sh
component=$1 release=$2 seconds=$3 drain=$4

fence
if [ -n "$release" ] && [ ! -f "$root/releases/$component/$release/sums" ]; then
  echo "release $release of $component is no longer on the node" >&2
  exit 1
fi
if [ -n "$drain" ] && alive "$root/run/$component/child"; then
  running=$(readlink "$root/current/$component")
  run_command "$component" "${running##*/}" drain "$seconds" logged "$drain"
fi
if [ -z "$release" ]; then
  retire_component "$component" "$5"
else
  stop_component "$component"
  ln -sfn "../releases/$component/$release" "$root/current/$component"
  start_component "$component"
fi
