import { parseTmuxVariable } from '../../tmux/link/socket-path';
import type { Address } from './address';

/** The pane that this command runs in, if that is one of this server's. */
export function ownPane({ tmuxSocket }: Address): string | undefined {
  const inside = parseTmuxVariable(process.env);
  const isElsewhere = inside && tmuxSocket && inside.socket !== tmuxSocket;
  return isElsewhere ? undefined : /^%\d+$/.exec(process.env.TMUX_PANE ?? '')?.[0];
}

export function paneNamed(word: string): string {
  if (/^%?\d+$/.test(word)) return `%${word.replace('%', '')}`;
  throw new Error(
    `--pane: expected a pane's id such as %3, found "${word}"; \`tmux list-panes -a\` lists them`,
  );
}

export function pidNamed(word: string | undefined): number | undefined {
  if (word === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(word)) return Number(word);
  throw new Error(`--pid: expected a process id, found "${word}"`);
}
