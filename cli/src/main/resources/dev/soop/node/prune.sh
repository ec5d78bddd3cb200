# shellcheck shell=sh
# Removes the releases and outlines that are neither in use nor named in the arguments.
. ./node.sh
. ./fence.sh
. ./files.sh
fence
cd "$root"
for path in releases/*/* outlines/* incoming.*; do
  [ -e "$path" ] || continue
  case " $* " in *" $path "*) continue ;; esac
  component=${path#*/}
  [ "$(readlink "current/${component%/*}")" != "../$path" ] || continue
  discard "$path"
done
