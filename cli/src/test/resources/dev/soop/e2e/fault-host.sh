# shellcheck shell=sh
# What FaultIT runs inside a container: prepare | fill | arm HOOK | jump SECONDS SCRIPT | mend | conclude | processes.
set -eu
root=/var/lib/soop

case $1 in
  prepare) mkdir -m 777 /tmp/faults ;;
  fill) cat /dev/zero >$root/filler 2>/dev/null || : ;;
  arm) : >"/tmp/faults/armed-$2" ;;
  jump)
    echo "$2" >/tmp/faults/clock
    printf '#!/bin/sh\n%s\n' "$3" >/tmp/faults/date
    chmod 755 /tmp/faults/date
    ln -s /tmp/faults/date /usr/local/bin/date
    ;;
  mend) rm -f $root/filler /tmp/faults/armed-* ;;
  conclude)
    # What happened here, and the members of the group as this node knows them.
    rm -f /usr/local/bin/date
    for mark in struck left; do
      if rm /tmp/faults/$mark 2>/dev/null; then echo $mark; fi
    done
    if [ -e $root/run/web/peers ]; then cut -d ' ' -f 1,3 $root/run/web/peers; fi
    ;;
  processes)
    for process in /proc/[0-9]*; do
      if read -r name 2>/dev/null <"$process/comm" && [ "$name" = python3 ]; then
        # Root in a container may not look into another user's process.
        su soop -s /bin/sh -c "cat $process/cwd/installed $process/cwd/page.txt $process/environ" 2>/dev/null |
          tr '\0' '\n' | grep -E '^(half|whole|hello|VERSION)' | xargs echo "${process#/proc/}"
      fi
    done
    ;;
esac
