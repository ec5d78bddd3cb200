# shellcheck shell=sh
# Becomes COMMAND: in the release's folder, with its variables, as the service's user. Each release has a copy.
set -eu
. ./become.sh
. ./tag.sh
# A shell's & ignores INT and QUIT, and no shell can undo what was ignored or blocked when it started.
if [ $# -eq 6 ]; then
  if env --default-signal >/dev/null 2>&1; then exec env --default-signal sh "$0" "$@" again; fi
  # shellcheck disable=SC2016 # Perl's own variables
  if command -v perl >/dev/null; then
    exec perl -MPOSIX -e '$SIG{$_} = "DEFAULT" for keys %SIG; sigprocmask(SIG_SETMASK, POSIX::SigSet->new); exec @ARGV' \
      sh "$0" "$@" again
  fi
fi
if [ "$5" = run ]; then tag "$1/run/$3" 1; else tag "$1/run/$3" 2; fi
exec 3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-
umask 022
soop_release=$1/releases/$3/$4 soop_user=$2 soop_command=$6 soop_capabilities=
export SOOP_UNIT="$1/run/$3/$5/" SOOP_STATE="$1/run/$3/state" SOOP_PEERS="$1/run/$3/peers"
cd "$soop_release/files"
# The service outlives the login that started it.
unset OLDPWD SSH_AUTH_SOCK SSH_AGENT_PID SSH_CLIENT SSH_CONNECTION SSH_TTY SSH_ORIGINAL_COMMAND SSH_USER_AUTH \
  XDG_SESSION_ID XDG_SESSION_TYPE XDG_SESSION_CLASS DISPLAY XAUTHORITY KRB5CCNAME MOTD_SHOWN
if [ -n "$soop_user" ]; then
  export HOME="$1/home" USER="$soop_user" LOGNAME="$soop_user" SHELL=/bin/sh LANG="${LANG:-C.UTF-8}"
  # These lead to what is root's. The rest stays, since an image's own variables are meant for the service.
  unset SUDO_COMMAND SUDO_USER SUDO_UID SUDO_GID SUDO_HOME MAIL TMPDIR TMP TEMP TEMPDIR XDG_RUNTIME_DIR XDG_CONFIG_HOME \
    XDG_CACHE_HOME XDG_DATA_HOME XDG_STATE_HOME DBUS_SESSION_BUS_ADDRESS GNUPGHOME ENV BASH_ENV
  if [ -e "$soop_release/low-ports" ]; then soop_capabilities=+net_bind_service; fi
  # Root opens the variables but never takes them on: LD_LIBRARY_PATH could make it load the service's code.
  exec 3<"$soop_release/env"
  # shellcheck disable=SC2016 # expanded by the service's shell
  become "$soop_user" "$soop_capabilities" 'set -e; eval "$(cat <&3)"; exec 3<&-; '"$soop_command"
fi
# shellcheck source=/dev/null
. "$soop_release/env"
exec /bin/sh -ec "$soop_command"
