# shellcheck shell=sh
# ROOT USER VERB, before claim.sh. Fails if ROOT cannot hold a node, and changes nothing.
root=$1
case $root in \~/*) root=${HOME%/}/${root#??} ;; esac

refuse() {
  echo "$1" >&2
  exit 1
}

nearest=$root
while [ -n "$nearest" ] && [ ! -e "$nearest" ]; do nearest=${nearest%/*}; done
nearest=${nearest:-/}
[ -d "$nearest" ] || refuse "$nearest is no folder. Choose another root."
[ -w "$nearest" ] || refuse "$(id -un) cannot write to $nearest: Permission denied, or a read-only disk. Choose another root."

folder=${root%/*}
while [ -n "$2" ] && [ -n "$folder" ]; do
  if [ -d "$folder" ] && [ -z "$(find "$folder/." -prune -perm -001)" ]; then
    refuse "the user $2 could not enter $folder. Choose another root, or run chmod o+x on that folder."
  fi
  folder=${folder%/*}
done

if [ "$3" = examine ]; then
  if df -Pk "$nearest" 2>/dev/null | { read -r _ && read -r _ _ _ free _ && [ "$free" -lt 64 ]; }; then
    refuse 'No space left on device'
  fi
  if [ -r /proc/self/mounts ]; then
    real=$(cd "$nearest" && pwd -P) found='' flags=''
    while read -r _ point _ options _; do
      case $point in *\\*) point=$(printf %b "$point") ;; esac
      case $real/ in "${point%/}"/*) [ ${#point} -lt ${#found} ] || found=$point flags=$options ;; esac
    done </proc/self/mounts
    case ,$flags, in
      *,noexec,*) refuse "$found is mounted noexec, so no program or script of a release can start. Choose another root, or remount it." ;;
    esac
  fi
fi
