# shellcheck shell=sh
# Runs a hook, which may change the node and so needs the lock, or a check.
. ./node.sh
. ./fence.sh
. ./command.sh
if [ "$5" = logged ]; then fence; fi
run_command "$@"
