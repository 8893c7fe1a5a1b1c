import { posixFunctions } from './posix';
import { LEAST_MS } from './words';

/** Before 4.4, only a subshell could tell whether a variable is exported. */
const EXPORTED = `__statusd_exported() {
  value=\${!1-}
  if [ -n "$value" ] && ((__statusd_bash >= 404)); then
    case \${!1@a} in *x*) ;; *) value= ;; esac
  fi
}
`;

/**
 * The name comes from the history. Its last entry may be another command: this one may have been
 * kept out, or a prompt command may have read in the history of other shells.
 */
const TIMED = `__statusd_is_own_entry() {
  [[ -o history && \${1-} == $((__statusd_during - 1)) ]] || return
  ((__statusd_during > __statusd_before)) || [[ -z \${HISTIGNORE-} && \${HISTCONTROL-} != *ignore[sb]* ]]
}
__statusd_timed() {
  local now=\${EPOCHREALTIME:-\${SECONDS}000000} words=
  local ms=$(((\${now/[.,]/} - __statusd_began) / 1000))
  [ "$ms" -ge ${LEAST_MS} ] || return 0
  HISTTIMEFORMAT= builtin history 1 >| "$1.ran"
  IFS=' ' read -ra words < "$1.ran" || :
  __statusd_is_own_entry "\${words[0]-}" || words=(0 '')
  __statusd_ran "$1" "$2" "$ms" "\${words[@]:1}"
}
`;

/**
 * The report runs last, after tools such as direnv have changed the environment.
 *
 * From 5.1, each element of the array gets the command's own `$?` and `PIPESTATUS`. Element 0 is left
 * to others, who rewrite it as a string. bash-preexec takes whatever runs after its last step for the
 * user's command, so that step stays last.
 *
 * Before 5.1 there is one string, so the status is saved at its start, or taken from starship or
 * bash-preexec, which put themselves first.
 *
 * PS0 is expanded before each command, from 4.4, and takes no DEBUG trap from another tool.
 */
const INSTALL = `__statusd_install() {
  local each others=() preexec= clock='SECONDS*1000000'
  for each in "\${PROMPT_COMMAND[@]-}"; do
    case $each in *__bp_interactive_mode) preexec=__bp_interactive_mode each=\${each%__bp_interactive_mode} ;; esac
    [ "$each" = __statusd_report ] || others+=("$each")
  done
  if ((__statusd_bash >= 501)); then
    PROMPT_COMMAND=("\${others[@]-}" __statusd_report $preexec)
  elif [[ \${PROMPT_COMMAND-}\${STARSHIP_PROMPT_COMMAND-} != *__statusd_report* ]]; then
    PROMPT_COMMAND=\${others[0]-}$'\\n'__statusd_report\${preexec:+$'\\n'$preexec}
    [[ $PROMPT_COMMAND == *starship_precmd* ]] || PROMPT_COMMAND=__statusd_save$'\\n'$PROMPT_COMMAND
  fi
  if [ -n "\${EPOCHREALTIME-}" ]; then clock='\${EPOCHREALTIME/[.,]/}'; fi
  if shopt -q promptvars && [[ \${PS0-} != *__statusd_began* ]]; then
    PS0='\${__statusd_none[__statusd_during=HISTCMD,__statusd_began='$clock']-}'\${PS0-}
  fi
}
__statusd_save() { __statusd_saved=$?; return $__statusd_saved; }
__statusd_report() {
  local last=$?
  if ((__statusd_bash < 501)); then last=\${STARSHIP_CMD_STATUS:-\${__bp_last_ret_value:-\${__statusd_saved:-$last}}}; fi
  __statusd_write "$last"
  # Before 5.1, HISTCMD is always 1 here.
  __statusd_before=$((__statusd_bash >= 501 ? HISTCMD : __statusd_during))
  # Once more, after the rest of the startup file.
  if [ -z "$__statusd_settled" ]; then
    __statusd_settled=1
    __statusd_install
    if declare -F __bp_interactive_mode >/dev/null; then __bp_interactive_mode; fi
  fi
  ((__statusd_bash >= 501)) || return "$last"
}
__statusd_bash=$((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1])) __statusd_settled= __statusd_before=0 __statusd_during=999999999
__statusd_install
`;

export const bash = (folder: string) => posixFunctions(folder) + EXPORTED + TIMED + INSTALL;
