import { Option } from 'commander';
import { shorten } from '../../../streams/text/printable';
import type { JobReport } from '../../features/jobs/report';
import { addressOf } from '../client/address';
import { ask } from '../client/with-daemon';
import { jsonOption, type CommandSpec } from '../command';
import { EXIT, print, toJson } from '../output/print';
import { table } from '../output/table';

const COMMAND_CELLS = 48;

export function summarize(jobs: readonly JobReport[]): string {
  if (jobs.length === 0) return 'Your status line has no #() jobs.';
  const adopted = jobs.filter(
    ({ treatment }) => treatment === 'built-in' || treatment === 'on-change',
  );
  const slowed = jobs.filter(({ treatment }) => treatment === 'slowed').length;
  const more = slowed > 0 ? ` ${slowed} more ${slowed > 1 ? 'run' : 'runs'} less often.` : '';
  return `${adopted.length} of ${jobs.length} ${jobs.length > 1 ? 'jobs' : 'job'} no longer fork${jobs.length > 1 ? '' : 's'}.${more}`;
}

function rowOf({ command, treatment, reason, replacement, runs, cpu_ms }: JobReport) {
  // A plugin's job is a long path, of which only the end says what it is.
  const short = command.replace(/\S+/g, (word) =>
    word.split('/').length > 5 ? `…/${word.split('/').slice(-3).join('/')}` : word,
  );
  const advice = replacement ? `; use ${replacement}` : '';
  return [
    shorten(short, COMMAND_CELLS),
    treatment,
    `${runs ?? '-'}`,
    typeof cpu_ms === 'number' ? `${cpu_ms} ms` : '-',
    reason + advice,
  ];
}

export const jobs: CommandSpec<{ json?: boolean; retry?: boolean }> = {
  name: 'jobs',
  summary: 'List the #() jobs in your status line, and what statusd does with each.',
  details:
    'RUNS is how often statusd ran the job in the last ten minutes, and CPU the time that took. It cannot count the runs of a job that stays with tmux.',
  options: [
    jsonOption,
    new Option('--retry', 'check again the jobs that were handed back to tmux'),
  ],
  example: 'statusd jobs',
  async run(_, flags) {
    const { jobs } = await ask(addressOf(flags), { op: 'jobs', retry: flags.retry });
    if (!jobs) throw new Error('jobs run only while a client is attached; run this inside tmux');
    if (flags.json) print(toJson({ jobs }, 2));
    else {
      const rows =
        jobs.length > 0
          ? [...table(jobs.map(rowOf), ['JOB', 'TREATMENT', 'RUNS', 'CPU', 'WHY']), '']
          : [];
      const hint =
        jobs[0]?.reason === 'adopt is off' ? ' `statusd setup --migrate` turns adopt on.' : '';
      print(...rows, summarize(jobs) + hint);
    }
    return EXIT.ok;
  },
};
