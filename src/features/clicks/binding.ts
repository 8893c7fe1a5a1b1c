import { shellQuote } from '../../../streams/text/shell-quote';
import { rowFormat, rowsOf, type Send } from '../../tmux/link/connection';
import { SERVER_VARIABLES } from '../../tmux/link/variables';
import { commandLine, type Command } from '../../tmux/link/quote';

/** The release, because a popup that opened on the press would receive it. tmux binds nothing to it. */
const KEY = ['-T', 'root', 'MouseUp1Status'];
const IS_OURS = 'statusd-*,#{mouse_status_range}';

async function readBinding(send: Send): Promise<string> {
  const [lines = []] = await send([['list-keys', '-T', 'root']]);
  const bound = lines
    .map((line) => /^bind-key .*-T root +MouseUp1Status +(\S.*)/.exec(line)?.[1])
    .find(Boolean);
  return bound?.replaceAll(' \\; ', ' ; ') ?? '';
}

/** `=`, and then the binding that statusd replaced. Empty if it has replaced none. */
async function readRecord(send: Send): Promise<string> {
  const [lines = []] = await send([
    ['display-message', '-p', rowFormat('click', SERVER_VARIABLES.click)],
  ]);
  return rowsOf('click', lines)[0]?.join('\t') ?? '';
}

/** Takes the clicks on statusd's ranges, and leaves all others to what the key did before. */
export async function bindClicks(send: Send, statusd: readonly string[]): Promise<void> {
  // A binding that a crashed daemon left may name a program that is gone, so it is replaced too.
  const [bound, record] = await Promise.all([readBinding(send), readRecord(send)]);
  const theirs = bound.includes(IS_OURS) ? record.slice(1) : bound;
  const popup = (...words: string[]) =>
    commandLine([['display-popup', '-d', '#{pane_current_path}', '-w', '80%', ...words]]);
  const run = (words: string) =>
    commandLine([
      ['run-shell', '-b', `${statusd.map(shellQuote).join(' ').replaceAll('#', '##')} ${words}`],
    ]);
  const actions = {
    ci: popup(...statusd, 'ci', '-v'),
    // It closes by itself unless there is no browser, as over SSH; then it shows the address.
    pr: popup('-EE', '-h', '8', ...statusd, 'pr', '--open'),
    inbox: popup('-EE', ...statusd, 'inbox'),
    marks: run('mark next'),
    // A part's own `click`, or the pane that a red part names.
    '[gp][0-9a-f]*': run('click #{q:mouse_status_range} #{q:client_name} #{pane_id}'),
  };
  const ours = commandLine(
    Object.entries(actions).map(([name, action]) => [
      'if-shell',
      '-F',
      `#{m:statusd-${name},#{mouse_status_range}}`,
      action,
    ]),
  );
  await send([
    ['set-environment', '-gh', SERVER_VARIABLES.click, `=${theirs}`],
    ['bind-key', ...KEY, 'if-shell', '-F', `#{m:${IS_OURS}}`, ours, ...(theirs ? [theirs] : [])],
  ]);
}

/** The commands that restore the previous binding. */
export async function clickRemoval(send: Send): Promise<Command[]> {
  const kept = await readRecord(send);
  if (!kept) return [];
  const restore = kept === '=' ? ['unbind-key', ...KEY] : ['bind-key', ...KEY, kept.slice(1)];
  const isStillOurs = (await readBinding(send)).includes(IS_OURS);
  return [['set-environment', '-gu', SERVER_VARIABLES.click], ...(isStillOurs ? [restore] : [])];
}
