import { dirname } from 'node:path';
import { PRESENCE_ONLY, SHELL_VARIABLES } from '../../streams/system/shell-variables';
import { fishQuote, shellQuote } from '../../streams/text/shell-quote';

/** A quicker command is not reported, so `mark.after` cannot be less. */
const LEAST_MS = 500;
/** The words before a command's name. */
const PREFIXES = 'sudo time env command exec nohup nice clear export do while until if then'.split(
  ' ',
);
/** Commands that only prepare for the one that takes the time. */
const PRELUDES = ['cd', 'pushd', 'source', 'for'];

const posixVariables = SHELL_VARIABLES.map(
  (name) => `"${name}=\${${name}${name === PRESENCE_ONLY ? ':+1' : '-'}}"`,
);
const fishVariables = SHELL_VARIABLES.map(
  (name) => `"${name}=$${name === PRESENCE_ONLY ? 'present' : name}"`,
);

/**
 * The folder is checked at each prompt: a cleaner may remove it, and another user make it anew. Of a
 * command only the name is reported, since an argument or an assignment may be a secret; so a word that
 * could be an argument counts only if the shell knows a command by it.
 */
function posixReport(folder: string): string {
  const parent = shellQuote(dirname(folder));
  return `__statusd_ran() {
  local file=$1 last=$2 ms=$3 word name= after=
  shift 3
  for word; do
    if [ "$after" = prelude ]; then
      case $word in *[\\;\\&\\|]*) word=\${word#*[\\;\\&\\|]} after=option ;; *) continue ;; esac
    fi
    word=\${word#[\\(\\{\\&\\|]}
    word=\${word%\\;}
    case $word in
      *=*[\\'\\"\\(\\\\]*) break ;;
      -*) after=option ;;
      '' | *=* | \\& | ${PREFIXES.map((word) => `'${word}'`).join(' | ')}) ;;
      ${PRELUDES.map((word) => `'${word}'`).join(' | ')}) after=prelude ;;
      *)
        word=\${word%%[\\;\\&\\|\\)]*}
        if [ -z "$after" ] || command -v -- "$word" >/dev/null; then name=$word; break; fi ;;
    esac
  done
  printf '%s\\000' "$last" "$ms" "$name" >| "$file.ran"
}
__statusd_report() {
  local last=$? server=\${TMUX-} file
  server=\${server%,*}
  server=\${server##*,}
  file=${shellQuote(folder)}/"\${server:-0}.\${TMUX_PANE:-%0}"
  if [ -O ${parent} ] && [ ! -L ${parent} ]; then
    {
      printf '%s\\000' ${posixVariables.join(' ')} >| "$file.env"
      printf '%s\\000%s\\000' "$PWD" "\${KUBECONFIG-}" >| "$file"
      if [ -n "\${__statusd_began-}" ]; then __statusd_timed "$file" "$last"; fi
    } 2>/dev/null
  fi
  __statusd_began=
  return $last
}
`;
}

/** PS0 is expanded before each command, from bash 4.4, and takes no DEBUG trap from another tool. */
const bash = (folder: string) => `${posixReport(folder)}__statusd_timed() {
  local now=\${EPOCHREALTIME:-\${SECONDS}000000} words=
  local ms=$(((\${now/[.,]/} - __statusd_began) / 1000))
  [ "$ms" -ge ${LEAST_MS} ] || return 0
  HISTTIMEFORMAT= builtin history 1 >| "$1.ran"
  IFS=' ' read -ra words < "$1.ran" || :
  __statusd_ran "$1" "$2" "$ms" "\${words[@]:1}"
}
case "\${PROMPT_COMMAND[*]-}" in
  *__statusd_report*) ;;
  *) PROMPT_COMMAND="__statusd_report\${PROMPT_COMMAND:+; $PROMPT_COMMAND}" ;;
esac
case "\${PS0-}" in
  *__statusd_began*) ;;
  *) if [ -n "\${EPOCHREALTIME-}" ]; then PS0='\${__statusd_none[__statusd_began=\${EPOCHREALTIME/[.,]/}]-}'\${PS0-}
     else PS0='\${__statusd_none[__statusd_began=SECONDS*1000000]-}'\${PS0-}; fi ;;
esac
`;

const zsh = (folder: string) => `${posixReport(folder)}autoload -Uz add-zsh-hook
zmodload -F zsh/datetime p:EPOCHREALTIME
__statusd_preexec() { __statusd_began=$EPOCHREALTIME __statusd_line=$1; }
__statusd_timed() {
  local -i ms=$(((EPOCHREALTIME - __statusd_began) * 1000))
  if ((ms >= ${LEAST_MS})); then __statusd_ran "$1" "$2" "$ms" \${(z)__statusd_line}; fi
}
__statusd_precmd() { __statusd_report || true; }
add-zsh-hook preexec __statusd_preexec
add-zsh-hook precmd __statusd_precmd
`;

const fish = (folder: string) => `function __statusd_write
  set -l server 0
  set -l pane %0
  test -n "$TMUX"; and set server (string split , -- $TMUX)[-2]
  test -n "$TMUX_PANE"; and set pane $TMUX_PANE
  if test -O ${fishQuote(dirname(folder))}; and not test -L ${fishQuote(dirname(folder))}; and test -w ${fishQuote(folder)}
    printf '%s\\x00' $argv[2..-1] >${fishQuote(folder)}/$server.$pane$argv[1]
  end
end
function __statusd_report --on-event fish_prompt
  set -l present
  test -n "$${PRESENCE_ONLY}"; and set present 1
  __statusd_write .env ${fishVariables.join(' ')}
  __statusd_write '' "$PWD" "$KUBECONFIG"
end
function __statusd_ran --on-event fish_postexec
  set -l last $status
  test "$CMD_DURATION" -ge ${LEAST_MS}; or return 0
  printf '%s' $argv[1] | read -lat words
  set -l name
  set -l after
  for word in $words
    if test "$after" = prelude
      contains -- $word ';' '&&' '||' '|'; and set after option
    else if contains -- $word ${PRELUDES.join(' ')}
      set after prelude
    else if string match -q -- '-*' $word
      set after option
    else if not string match -qr -- '=|^(;|&&|and|${PREFIXES.join('|')})$' $word
      if test -z "$after"; or type -q -- $word
        set name $word
        break
      end
    end
  end
  __statusd_write .ran $last $CMD_DURATION "$name"
end
`;

/** Each uses builtins alone: it writes small files into the folder, which the daemon watches. */
export const HOOKS = { bash, zsh, fish };
