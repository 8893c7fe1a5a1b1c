import { DROP_IN_PLUGINS } from '../../../streams/placeholders/registry';
import type { Demand } from '../../tmux/demand/demand';
import { jobsIn } from '../../tmux/demand/jobs';
import { rowFormat, rowsOf } from '../../tmux/link/connection';
import { runTmux, type Server } from '../../tmux/link/server';
import { fail, ok, warn, type Finding } from './finding';

const CONTINUUM = rowFormat(
  'continuum',
  'status',
  'status-interval',
  '@continuum-save-interval',
  '@continuum-save-last-timestamp',
  '@resurrect-save-script-path',
);

function rivals(names: readonly string[]): Finding[] {
  const plugins = new Set(names.flatMap((name) => DROP_IN_PLUGINS.exec(name)?.[0] ?? []));
  return [...plugins].map((plugin) =>
    warn(
      'plugins',
      `${plugin} turns its placeholders into #() jobs before statusd can serve them; run \`statusd setup --migrate\`, or remove the plugin and reload`,
    ),
  );
}

/** It saves from a job in the status line, and says nothing when that job does not run. */
async function continuum(
  server: Server,
  jobs: readonly string[],
  plugins: readonly string[],
): Promise<Finding[]> {
  const { stdout } = await runTmux(server, [['display-message', '-p', CONTINUUM]]);
  const [[status, interval, minutes, lastSave, saver] = []] = rowsOf(
    'continuum',
    stdout.split('\n'),
  );
  const hasJob = jobs.some((job) => job.includes('continuum_save'));
  if (
    minutes === '0' ||
    !(hasJob || lastSave || plugins.some((name) => name.includes('continuum')))
  ) {
    return [];
  }
  const trouble = [
    !hasJob &&
      'its job is not in status-right; load it after whatever sets status-right, stop any other tmux server, and reload',
    status === 'off' && 'the status line is off, so its job never runs; add `set -g status on`',
    interval === '0' &&
      'status-interval is 0, so its job rarely runs; add `set -g status-interval 15`',
    !saver && "tmux-resurrect is not loaded; add `set -g @plugin 'tmux-plugins/tmux-resurrect'`",
  ].find(Boolean);
  return [
    trouble
      ? fail('plugins', `tmux-continuum cannot save: ${trouble}`)
      : ok('plugins', 'tmux-continuum can save'),
  ];
}

export async function checkPlugins(
  server: Server,
  { reached }: Demand,
  plugins: readonly string[],
  adopt: boolean,
): Promise<Finding[]> {
  const jobs = reached.flatMap(({ value }) => jobsIn(value).map(({ command }) => command));
  return [
    ...(adopt ? [] : rivals([...jobs, ...plugins])),
    ...(await continuum(server, jobs, plugins)),
  ];
}
