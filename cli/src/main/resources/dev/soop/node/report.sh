# shellcheck shell=sh disable=SC2154 # $root and $token come from node.sh
# Prints what is on the node, a fact to a line. The argument says how to check the files in use: see Depth.
. ./component.sh
report() {
  holder=$token
  if [ -L "$root/lock" ] && { mine || holder=$(readlink "$root/lock"); }; then
    age=0 who=
    if [ "$holder" != "$token" ]; then
      renewed=$(date -r "$root/lease.$holder" +%s 2>/dev/null) || renewed=0
      age=$(($(date +%s) - renewed))
    fi
    { read -r who <"$root/lease.$holder"; } 2>/dev/null || :
    printf 'lock %s %s %s\n' "$holder" "$age" "$who"
  fi
  if [ -f "$root/record.json" ]; then
    printf 'record '
    # One of more than 8 MiB reads as damaged.
    [ "$(find -L "$root/record.json" -size +16384)" ] || tr '\n' ' ' <"$root/record.json"
    echo
  fi
  if [ -f "$root/record.json.bak" ]; then echo backup; fi
  for folder in "$root"/data/*; do
    if [ -L "$folder" ]; then echo "link ${folder##*/} $(readlink "$folder")"; fi
    for file in "$folder"/* "$folder"/.[!.]* "$folder"/..?*; do
      if [ "${file##*/}" != lost+found ] && { [ -e "$file" ] || [ -L "$file" ]; }; then
        echo "data ${folder##*/}"
        break
      fi
    done
  done
  if [ -f /proc/net/tcp ]; then
    echo sockets
    grep -hsm 999 ':0000 0[A7] ' /proc/net/tcp /proc/net/tcp6 /proc/net/udp /proc/net/udp6 || :
  fi
  for link in "$root"/current/*; do
    if [ -L "$link" ]; then report_component "${link##*/}" "$1"; fi
  done
}
