import { posixFunctions } from './posix';
import { LEAST_MS } from './words';

/**
 * zsh gives each hook the command's own status. At the first prompt the hook moves to the end, so
 * that it runs after tools that change the environment.
 */
export const zsh = (folder: string) => `${posixFunctions(folder)}autoload -Uz add-zsh-hook
zmodload -F zsh/datetime p:EPOCHREALTIME
__statusd_exported() { if [[ \${(Pt)1-} == *export* ]]; then value=\${(P)1}; else value=; fi; }
__statusd_preexec() { typeset -g __statusd_began=$EPOCHREALTIME __statusd_line=$1; }
__statusd_timed() {
  local -i ms=$(((EPOCHREALTIME - __statusd_began) * 1000))
  if ((ms >= ${LEAST_MS})); then __statusd_ran "$1" "$2" "$ms" \${(z)__statusd_line}; fi
}
__statusd_precmd() {
  local last=$?
  emulate -L zsh
  __statusd_write $last
  if [[ -z $__statusd_settled ]]; then
    __statusd_settled=1
    precmd_functions=(\${precmd_functions:#__statusd_precmd} __statusd_precmd)
  fi
}
typeset -g __statusd_settled=
add-zsh-hook preexec __statusd_preexec
add-zsh-hook precmd __statusd_precmd
`;
