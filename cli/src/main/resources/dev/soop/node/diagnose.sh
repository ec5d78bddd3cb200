# shellcheck shell=sh
# COMMAND NAME... Says why a program could not start. It runs as the component does, so it sees what that saw.
# An empty COMMAND is the component's own; the names are those that the shell complained of.
set +e -f
soop_path=$PATH
PATH=$PATH:/usr/bin:/bin LC_ALL=C
export LC_ALL

verdict() {
  printf '%s\n' "$*"
  exit 0
}

bytes() {
  od -An -tx1 -j "$2" -N "$3" "$1" 2>/dev/null | tr -d ' \n'
}

# Sets $closed to the folder on the way to PATH that cannot be entered.
closed() {
  closed=$1
  until [ -e "$closed" ]; do
    case $closed in ?*/*) closed=${closed%/*} ;; *) return 1 ;; esac
  done
  [ -d "$closed" ] && [ ! -x "$closed" ]
}

# Sets $file to where NAME is on the PATH, even if it cannot run.
locate() {
  file='' hidden='' rest=$soop_path:
  while [ -n "$rest" ]; do
    folder=${rest%%:*} rest=${rest#*:}
    if [ -f "${folder:-.}/$1" ] && [ -x "${folder:-.}/$1" ]; then file=${folder:-.}/$1 && return; fi
    if [ -e "${folder:-.}/$1" ]; then file=${folder:-.}/$1; fi
    if closed "$folder"; then hidden=" The user $(id -un) cannot enter $closed."; fi
  done
  [ -n "$file" ]
}

examine() {
  file=$1
  case $1 in
    '') return ;;
    */*) ;;
    *)
      [ "$(command -v -- "$1")" != "$1" ] || return
      if ! locate "$1"; then
        [ ! -f "$1" ] || verdict "$1 is not on the PATH. To run the release's file, write ./$1."
        verdict "$1 is not on the PATH, which is $soop_path.$hidden Install it, or give its full path."
      fi
      ;;
  esac
  if [ ! -e "$file" ]; then
    [ ! -L "$file" ] || verdict "$file is a link to $(readlink "$file"), which does not exist."
    ! closed "$file" || verdict "$file is out of reach: the user $(id -un) cannot enter $closed."
    case $file in /*) verdict "$file: there is no such file on the node." ;; esac
    verdict "$file: there is no such file in the release's folder. Check the component's files."
  fi
  [ ! -d "$file" ] || verdict "$file is a folder, not a program."
  [ -f "$file" ] || verdict "$file is not a regular file."
  if [ ! -x "$file" ]; then
    mount=$(df -P "$file" | sed -n '2s/.*% //p')
    if grep -F " $mount " /proc/mounts | tail -n 1 | grep -q '[ ,]noexec[ ,]'; then
      verdict "$file is on $mount, which is mounted noexec."
    fi
    verdict "$file is not executable for the user $(id -un). Give it mode 0755."
  fi
  case $(bytes "$file" 0 5) in
    efbbbf2321) verdict "$file has a byte order mark (BOM) before its #! line. Save it as UTF-8 without one." ;;
    2321*) examine_script ;;
    7f454c46*) examine_elf ;;
    cffaedfe* | cafebabe*) [ ! -d /proc/self ] || verdict "$file is built for macOS, and the node runs Linux." ;;
    4d5a*) verdict "$file is built for Windows." ;;
  esac
}

examine_script() {
  line=$(head -c 256 "$file" | head -n 1)
  case $line in
    *"$(printf '\r')") verdict "$file has Windows line ends (CRLF), which spoil its #! line. Save it with LF." ;;
  esac
  # shellcheck disable=SC2086 # split into words
  set -- "$file" ${line#??}
  [ $# -gt 1 ] || return
  [ -e "$2" ] || verdict "$1 needs the interpreter $2, which the node lacks. Install it, or change the #! line."
  if [ -d "$2" ] || [ ! -x "$2" ]; then verdict "$1 needs the interpreter $2, which is not executable."; fi
  case ${2##*/}:${3:--} in
    env:[!-]*) locate "$3" || verdict "$1 needs the interpreter $3, which is not on the PATH.$hidden" ;;
  esac
}

examine_elf() {
  [ -d /proc/self ] || verdict "$file is built for Linux, and the node runs $(uname -s)."
  built=$(bytes "$file" 18 2)
  if [ "$built" != "$(bytes /bin/sh 18 2)" ]; then
    case $built in
      3e00) built=x86_64 ;; b700) built=aarch64 ;; 0300) built=i386 ;; 2800) built=arm ;; *) built='another machine' ;;
    esac
    verdict "$file has the wrong architecture: it is built for $built, and the node is $(uname -m)."
  fi
  loader=$(head -c 8192 "$file" | tr -c '!-~' '\n' | grep '^/.*/ld[^/]*$' | head -n 1)
  [ -z "$loader" ] || [ -e "$loader" ] ||
    verdict "$file needs the ELF loader $loader, which the node lacks. Build it for the node's C library, or statically."
}

# The programs that the command names come first: of a bad #! line, shells name only a piece.
first=${1:-$(cat ../run)}
shift
for word in $first; do
  case $word in ./*) if [ -f "${word%;}" ] && [ -x "${word%;}" ]; then examine "${word%;}" 2>/dev/null; fi ;; esac
done
first=${first#exec } first=${first%%[[:space:];]*}
case $first in *[!A-Za-z0-9/._+-]*) first= ;; esac
for name in "$first" "$@"; do examine "$name" 2>/dev/null; done
exit 0
