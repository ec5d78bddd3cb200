# shellcheck shell=bash
# Adds the workspace's names to picocli's completion. It reads folders itself, since a JVM is too slow for a key press.

# _soop_names START FOLDER: the YAML files in FOLDER of the nearest workspace at or above START.
_soop_names() (
  CDPATH='' builtin cd -- "$1" >/dev/null 2>&1 || exit 0
  until [ -d service-definitions ] || [ -d base-images ] || { [ -d domains ] && [ -d environments ]; }; do
    [ "$PWD" != / ] && builtin cd .. >/dev/null || exit 0
  done
  # Only plain names pass, since compgen expands the words that it is given.
  # shellcheck disable=SC2012
  command ls -1 "$2" 2>/dev/null | sed -n -E 's/^([A-Za-z0-9][A-Za-z0-9._-]*)\.ya?ml$/\1/p'
)

_soop_complete() {
  local start=. verb='' operands=0 option='' folder='' word i
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]}
    if [ -n "$option" ]; then
      # bash splits words at = and :, so such a sign and the word after it belong to the value.
      [ "$option" != -C ] || start=${word/#\~/$HOME}
      [ "$word" = '=' ] || option=''
    elif [[ $word == '=' || $word == ':' || " $_soop_valued_options " == *" $word "* ]]; then
      option=$word
    elif [[ $word == -* ]]; then
      continue
    elif [ -z "$verb" ]; then
      verb=$word
    else
      operands=$((operands + 1))
    fi
  done
  word=${COMP_WORDS[COMP_CWORD]}
  if [ "$option" = --env ]; then
    folder=environments
  elif [[ -z $option && -n $verb && $word != -* ]]; then
    case " $_soop_named_operands " in
      *" $verb:$operands:domains "* | *" $verb:any:domains "*) folder=domains ;;
      *" $verb:$operands:environments "* | *" $verb:any:environments "*) folder=environments ;;
    esac
  fi
  if [ -z "$folder" ]; then
    _complete_soop
  else
    # shellcheck disable=SC2207 # zsh has no mapfile
    COMPREPLY=($(compgen -W "$(_soop_names "$start" "$folder")" -- "$word"))
  fi
}

_soop_valued_options='@OPTIONS@'
_soop_named_operands='@OPERANDS@'
complete -F _soop_complete -o default soop
