# shellcheck shell=sh
# The start of a kept shell's input. "soop_run SCRIPT" follows for each script.
# The answer: the output, a mark, the status and the errors, a mark.
soop_end=$1
# To a script, $$ is this shell, and the next holder of the lock waits for that pid. So it must outlive the script.
trap : HUP PIPE
soop_run() {
  {
    soop_errors=$(
      exec 2>&1 >&3 3>&- </dev/null
      eval "set --; $1"
    )
  } 3>&1
  printf '\n%s%s %s\n%s' "$soop_end" $? "$soop_errors" "$soop_end"
}
