# shellcheck shell=sh
# Removes the releases and outlines that are neither in use nor named in the arguments.
. ./node.sh
. ./fence.sh
. ./files.sh
fence
cd "$root"
# The switch and the record are on the disk before what they replace goes.
if [ -d /proc/self ]; then sync . current 2>/dev/null || :; fi
for path in releases/*/* outlines/* incoming.*; do
  [ -e "$path" ] || continue
  # Spare files stay as long as the outline that they belong to.
  case $path in releases/_spare/*) name=outlines/${path##*/} && name=${name%%.*} ;; *) name=$path ;; esac
  case " $* " in *" $name "*) continue ;; esac
  component=${path#*/}
  [ "$(readlink "current/${component%/*}")" != "../$path" ] || continue
  in_use "$path" && case $path in *.damaged.*) continue ;; esac
  discard "$path"
done
