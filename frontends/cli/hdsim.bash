# shellcheck shell=bash
# Bash completion for hdsim. Names come from the program, so they are never out of date.

_hdsim() {
  local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} words=''
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  if ((COMP_CWORD == 1)); then
    words=$("$program" --help | sed -n 's/^  \([a-z]\+\)   .*/\1/p')
  elif [[ $current == -* ]]; then
    words=$("$program" "$command" --help | sed -n 's/^  \(-h,\)\?\(--[a-z-]*\).*/\2/p')
  elif [[ ($command == fit || $command == audit) && $previous == --method ]]; then
    words=$("$program" list methods | sed -n 's/^\([a-z-]*\):.*/\1/p')
  elif [[ $previous == -* ]]; then
    words=$("$program" "$command" --help | sed -n "s/^  $previous [A-Z]*:{\([^}]*\)}.*/\1/p" | tr , ' ')
  elif [[ $command == list ]]; then
    words='studies methods'
  elif [[ $command == reproduce || $command == show ]]; then
    words=$("$program" list studies | sed '1d; s/ .*//')
    [[ $command == show ]] || words+=' tables power-curves all'
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _hdsim hdsim
