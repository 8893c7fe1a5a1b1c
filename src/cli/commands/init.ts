import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { shellReportsDirectory } from '../../daemon/socket/address';
import type { CommandSpec } from '../command';
import { EXIT, write } from '../output/print';
import { fishQuote, shellQuote } from '../../../streams/text/shell-quote';
import { chooseShell, SHELLS } from '../shells';

/** The folder is checked at each prompt: a cleaner may remove it, and another user make it anew. */
function posixReport(folder: string): string {
  const parent = shellQuote(dirname(folder));
  return `__statusd_report() {
  local last=$? server=\${TMUX-}
  server=\${server%,*}
  server=\${server##*,}
  if [ -O ${parent} ] && [ ! -L ${parent} ]; then
    { printf '%s\\000%s\\000' "$PWD" "\${KUBECONFIG-}" >| ${shellQuote(folder)}/"\${server:-0}.\${TMUX_PANE:-%0}"; } 2>/dev/null
  fi
  return $last
}
`;
}

/** Each hook uses builtins alone: it writes a small file, which the daemon watches. */
const SCRIPTS = {
  bash: (folder: string) => `${posixReport(folder)}case "\${PROMPT_COMMAND[*]-}" in
  *__statusd_report*) ;;
  *) PROMPT_COMMAND="__statusd_report\${PROMPT_COMMAND:+; $PROMPT_COMMAND}" ;;
esac
`,
  zsh: (folder: string) => `${posixReport(folder)}autoload -Uz add-zsh-hook
__statusd_precmd() { __statusd_report || true; }
add-zsh-hook precmd __statusd_precmd
`,
  fish: (folder: string) => `function __statusd_report --on-event fish_prompt
  set -l server 0
  set -l pane %0
  test -n "$TMUX"; and set server (string split , -- $TMUX)[-2]
  test -n "$TMUX_PANE"; and set pane $TMUX_PANE
  if test -O ${fishQuote(dirname(folder))}; and not test -L ${fishQuote(dirname(folder))}; and test -w ${fishQuote(folder)}
    printf '%s\\x00%s\\x00' "$PWD" "$KUBECONFIG" >${fishQuote(folder)}/$server.$pane
  end
end
`,
};

export const init: CommandSpec<object> = {
  name: 'init',
  aliases: ['i'],
  arguments: '<shell>',
  completes: SHELLS,
  summary: 'Print shell code that reports each cd, command and KUBECONFIG at once.',
  details: 'For bash, zsh or fish. The hook starts no process.',
  example: 'eval "$(statusd init zsh)"    # in fish: statusd init fish | source',
  run([name]) {
    const script = SCRIPTS[chooseShell(name)];
    const folder = shellReportsDirectory(process.env);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    write(script(folder));
    return EXIT.ok;
  },
};
