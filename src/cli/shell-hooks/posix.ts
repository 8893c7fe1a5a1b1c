import { dirname } from 'node:path';
import { PRESENCE_ONLY, SHELL_VARIABLES } from '../../../streams/system/shell-variables';
import { shellQuote } from '../../../streams/text/shell-quote';
import { PREFIXES, PRELUDES } from './words';

/**
 * Of a command only the name is reported, since an argument or an assignment may be a secret; so a
 * word that could be an argument counts only if the shell knows a command by it.
 */
const RAN = `__statusd_ran() {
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
`;

/**
 * What bash and zsh share. Each defines `__statusd_exported NAME`, which sets `value`, and
 * `__statusd_timed FILE STATUS`. The folder is checked at each prompt: a cleaner may remove it, and
 * another user make it anew.
 */
export function posixFunctions(folder: string): string {
  const parent = shellQuote(dirname(folder));
  return `${RAN}__statusd_write() {
  local server=\${TMUX-} file name value
  server=\${server%,*}
  server=\${server##*,}
  file=${shellQuote(folder)}/"\${server:-0}.\${TMUX_PANE:-%0}"
  if [ -O ${parent} ] && [ ! -L ${parent} ]; then
    {
      for name in ${SHELL_VARIABLES.join(' ')}; do
        __statusd_exported $name
        case $name in ${PRESENCE_ONLY.join(' | ')}) value=\${value:+1} ;; esac
        set -- "$@" "$name=$value"
      done
      printf '%s\\000' "\${@:2}" >| "$file.env"
      __statusd_exported KUBECONFIG
      printf '%s\\000%s\\000' "$PWD" "$value" >| "$file"
      if [ -n "\${__statusd_began-}" ]; then __statusd_timed "$file" "$1"; fi
    } 2>/dev/null || :
  fi
  __statusd_began=
}
`;
}
