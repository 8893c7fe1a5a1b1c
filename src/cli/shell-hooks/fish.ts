import { dirname } from 'node:path';
import { PRESENCE_ONLY, SHELL_VARIABLES } from '../../../streams/system/shell-variables';
import { fishQuote } from '../../../streams/text/shell-quote';
import { LEAST_MS, PREFIXES, PRELUDES, REPORTED } from './words';

/**
 * Handlers of an event run in no order that we can choose. So a variable that changes while the
 * prompt is being prepared, as by direnv, is reported again.
 */
export const fish = (folder: string) => `function __statusd_write
  set -l server 0
  set -l pane %0
  test -n "$TMUX"; and set server (string split , -- $TMUX)[-2]
  test -n "$TMUX_PANE"; and set pane $TMUX_PANE
  if test -O ${fishQuote(dirname(folder))}; and not test -L ${fishQuote(dirname(folder))}; and test -w ${fishQuote(folder)}
    printf '%s\\x00' $argv[2..-1] >${fishQuote(folder)}/$server.$pane$argv[1]
  end
end
function __statusd_report --on-event fish_prompt
  set -g __statusd_at_prompt
  set -l pairs
  for name in ${SHELL_VARIABLES.join(' ')}
    set -qx $name; and test -n "$$name"; or continue
    if contains $name ${PRESENCE_ONLY.join(' ')}
      set -a pairs $name=1
    else
      set -a pairs "$name=$$name"
    end
  end
  __statusd_write .env $pairs
  set -l kubeconfig
  set -qx KUBECONFIG; and set kubeconfig $KUBECONFIG
  __statusd_write '' "$PWD" "$kubeconfig"
end
function __statusd_leave_prompt --on-event fish_preexec
  set -e __statusd_at_prompt
end
function __statusd_changed ${REPORTED.map((name) => `-v ${name}`).join(' ')}
  set -q __statusd_at_prompt; and __statusd_report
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
