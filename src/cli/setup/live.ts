import { jobsIn } from '../../tmux/demand/jobs';
import { globalValue } from '../../tmux/demand/options';
import { asPattern, unquote, type Command } from '../../tmux/link/quote';
import { sendOnce } from '../../tmux/link/send-once';
import { runTmux, type Server } from '../../tmux/link/server';
import { readServerOptions } from '../server-options';
import { statementsIn } from './block-lines';
import { decodeNames, isInternal, SERVER_VARIABLES } from '../../tmux/link/variables';

const SCOPES = [['-s'], ['-g'], ['-gw'], [], ['-w']];

/** The options that were set by the lines of a block that are no longer in it. */
export function optionsRemoved(before: string, after: string): string[] {
  const kept = statementsIn(after);
  const removed = statementsIn(before).filter((line) => !kept.includes(line));
  return removed.join('').match(/(?<=^ *set -g[aFu]? )\S+/gm) ?? [];
}

async function continuumJobs(server: Server): Promise<string[]> {
  const line = globalValue(await readServerOptions(server), 'status-right') ?? '';
  return jobsIn(line).flatMap(({ command }) =>
    command.includes('continuum_save') ? `#(${command})` : [],
  );
}

/** For each scope and option, the lines that `show-options` prints. An array or a hook has several. */
async function readAllOptions(server: Server): Promise<Map<string, string[]>[]> {
  const replies = await sendOnce(server)(SCOPES.map((scope) => ['show-options', '-qH', ...scope]));
  return replies.map((lines) => {
    const byName = new Map<string, string[]>();
    for (const line of lines) {
      const name = /^[^ []*/.exec(line)?.[0] ?? '';
      byName.set(name, [...(byName.get(name) ?? []), line]);
    }
    return byName;
  });
}

function restoring(
  scope: readonly string[],
  name: string,
  lines: readonly string[] = [],
): Command[] {
  const set = (...words: string[]) => ['set-option', '-q', ...scope, ...words];
  const isArray = lines[0]?.[name.length] !== ' ';
  const isHook = /^(after|alert|client|command|pane|session|window)-/.test(name) && isArray;
  const items = lines.flatMap((line) => {
    const [, item, shown] = /^(\S+) (.*)$/s.exec(line) ?? [];
    return item && shown ? [set(item, isHook ? shown : unquote(shown))] : [];
  });
  if (lines.length === 0) return [set('-u', name)];
  return isArray ? [set(name, ''), ...items] : items;
}

/** Reloads the config, but keeps its effect only on these options. A reload appends to others again. */
async function reloadOnly(server: Server, names: readonly string[], config: string): Promise<void> {
  const before = await readAllOptions(server);
  await runTmux(server, [['source-file', '-q', asPattern(config)]]);
  const after = await readAllOptions(server);
  // The daemon goes on writing its own options meanwhile.
  const { stdout } = await runTmux(server, [
    ['display-message', '-p', `#{${SERVER_VARIABLES.names}}`],
  ]);
  const kept = [...names, ...decodeNames(stdout).map(({ name }) => name)];
  const undoing = SCOPES.flatMap((scope, i) =>
    [...new Set([...(before[i]?.keys() ?? []), ...(after[i]?.keys() ?? [])])]
      .filter((name) => !kept.includes(name) && !isInternal(name))
      .filter((name) => String(before[i]?.get(name)) !== String(after[i]?.get(name)))
      .map((name) => restoring(scope, name, before[i]?.get(name))),
  );
  const send = sendOnce(server);
  await Promise.allSettled(undoing.map(send));
}

/** Gives these options in the running server the values that the config gives them. Changes no others. */
export async function resetOptions(
  server: Server,
  names: readonly string[],
  config: string,
): Promise<void> {
  if (names.length === 0) return;
  const jobs = await continuumJobs(server);
  await runTmux(
    server,
    [...new Set(names)].map((name) => ['set-option', '-gqu', name]),
  );
  if (names.every((name) => name.startsWith('@statusd-'))) return;
  await reloadOnly(server, names, config);
  // tmux-continuum does not add its job again while another tmux server runs.
  const kept = await continuumJobs(server);
  const lost = jobs.filter((job) => !kept.includes(job)).join('');
  if (lost) await runTmux(server, [['set-option', '-ga', 'status-right', lost]]);
}
