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
  return `${adopted.length} of ${jobs.length} ${jobs.length > 1 ? 'jobs' : 'job'} no longer fork${jobs.length > 1 ? '' : 's'}.`;
}

function rowOf({
  command,
  treatment,
  reason,
  replacement,
  processes_before,
  processes_now,
}: JobReport) {
  // A plugin's job is a long path, of which only the end says what it is.
  const short = command.replace(/\S+/g, (word) =>
    word.split('/').length > 5 ? `…/${word.split('/').slice(-3).join('/')}` : word,
  );
  const advice = replacement ? `; use ${replacement}` : '';
  return [
    shorten(short, COMMAND_CELLS),
    treatment,
    `${processes_before}`,
    `${processes_now}`,
    reason + advice,
  ];
}

export const jobs: CommandSpec<{ json?: boolean; retry?: boolean }> = {
  name: 'jobs',
  summary: 'List the #() jobs in your status line, and what statusd does with each.',
  details:
    'BEFORE and NOW are processes a minute, estimated from the programs that each job names.',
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
          ? [...table(jobs.map(rowOf), ['JOB', 'TREATMENT', 'BEFORE', 'NOW', 'WHY']), '']
          : [];
      const hint =
        jobs[0]?.reason === 'adopt is off' ? ' `statusd setup --migrate` turns adopt on.' : '';
      print(...rows, summarize(jobs) + hint);
    }
    return EXIT.ok;
  },
};
