# shellcheck shell=sh
# The start of a kept shell's input. "soop_run SCRIPT" follows for each script.
# The answer: a mark, the output, a mark, the status and the errors, a mark.
soop_end=$1
soop_run() {
  printf '\n%s' "$soop_end"
  {
    soop_errors=$(
      exec 2>&1 >&3 3>&- </dev/null
      eval "set --; $1"
    )
  } 3>&1
  printf '\n%s%s %s\n%s' "$soop_end" $? "$soop_errors" "$soop_end"
}
