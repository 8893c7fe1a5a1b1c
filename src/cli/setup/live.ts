import { jobsIn, replaceJobs } from '../../tmux/demand/jobs';
import { globalValue } from '../../tmux/demand/options';
import { rewrites } from '../../tmux/demand/rewrite';
import { asPattern } from '../../tmux/link/quote';
import { sendOnce } from '../../tmux/link/send-once';
import { runTmux, type Server } from '../../tmux/link/server';
import { readServerOptions } from '../server-options';
import { hasSideEffect } from './migrate/script';

export const optionsSetBy = (block: string): string[] =>
  block.match(/(?<=^ *set -g[aF]? )\S+/gm) ?? [];

async function workingJobs(server: Server): Promise<string[]> {
  const line = globalValue(await readServerOptions(server), 'status-right') ?? '';
  return jobsIn(line).flatMap(({ command }) => (hasSideEffect(command) ? `#(${command})` : []));
}

/** Takes options out of the running server, and has the config set them anew. */
export async function reloadWithout(
  server: Server,
  names: readonly string[],
  config: string,
): Promise<void> {
  if (names.length === 0) return;
  const before = await workingJobs(server);
  const unsets = [...new Set(names)].map((name) => ['set-option', '-gqu', name]);
  await runTmux(server, [...unsets, ['source-file', '-q', asPattern(config)]]);
  // tmux-continuum does not add its job again while another tmux server runs.
  const after = await workingJobs(server);
  const lost = before.filter((job) => !after.includes(job)).join('');
  if (lost) await runTmux(server, [['set-option', '-ga', 'status-right', lost]]);
}

/** Makes in the running server the edits that were made in the files. A reload would append twice. */
export async function replaceLiveJobs(
  server: Server,
  formatFor: (command: string) => string | undefined,
): Promise<void> {
  const options = await readServerOptions(server);
  const edited = options.map((option) =>
    option.name.startsWith('@statusd')
      ? option
      : { ...option, value: replaceJobs(option.value, formatFor) },
  );
  await sendOnce(server)(rewrites(options, edited));
}
