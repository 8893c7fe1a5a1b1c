import { shortHash } from '../../../streams/text/hash';
import { replaceJobs, splitFormat } from '../demand/jobs';
import { findMentions } from '../demand/mentions';
import { FORMAT_OPTIONS, globalValue, readOptions, type Option } from '../demand/options';
import { rewrites } from './commands';
import { rowFormat, rowsOf, type Send } from '../link/connection';
import type { Command } from '../link/quote';
import { SERVER_VARIABLES } from '../link/variables';
import type { Job, Treatment } from '../../features/jobs/job';

/** Each adopted job is kept in an option, so that any process can put it back after a crash. */
const WAS = '@statusd_was_';
/** The name that takes its place: a published value, or an option that holds a format. */
export const NOW = '@statusd_job_';
const SWAPPED = new RegExp(`#\\{(?:T:)?${NOW}(\\w+)\\}`, 'g');

const idOf = (command: string) => shortHash(command).slice(-8);
const isRecord = ({ name }: Option) => name.startsWith(WAS) || name.startsWith(NOW);

/** The options as they were before any swap. */
export function withJobs(options: readonly Option[]): Option[] {
  const jobOf = (swapped: string, id: string) => globalValue(options, WAS + id) ?? swapped;
  return options.map((option) => ({ ...option, value: option.value.replace(SWAPPED, jobOf) }));
}

/** The options in which tmux runs jobs: the formats, and the user options that they expand. */
function runningJobs(options: readonly Option[]): Option[] {
  const { reached, uses } = findMentions(options, () => false);
  return reached.filter(
    ({ name }) => FORMAT_OPTIONS.includes(name.replace(/\[\d+\]$/, '')) || uses.get(name)?.expanded,
  );
}

/** Inside `#{…}`, a comma or brace ends the job early, and `#{l:…}` keeps it from running at all. */
function isIntact(command: string, enclosing: string): boolean {
  const hasEnd = splitFormat(command).some((piece) => !piece.startsWith('#') && /[,}]/.test(piece));
  return !hasEnd && !enclosing.includes('#{l:');
}

function jobsOf({ name, value }: Option): Job[] {
  return splitFormat(value).flatMap((piece) => {
    const found: Job[] = [];
    const isInside = piece.startsWith('#{');
    replaceJobs(piece, (command) => {
      const isNested = isInside || name.startsWith('@');
      found.unshift({
        id: idOf(command),
        command,
        isNested,
        isCut: isInside && !isIntact(command, piece),
      });
      return undefined;
    });
    return found;
  });
}

/** Every job in the formats, once each. `options` must have no swaps. */
export function findJobs(options: readonly Option[]): Job[] {
  const jobs = new Map<string, Job>();
  for (const job of runningJobs(options).flatMap(jobsOf)) {
    const { isNested = false, isCut = false } = jobs.get(job.id) ?? {};
    jobs.set(job.id, { ...job, isNested: isNested || job.isNested, isCut: isCut || job.isCut });
  }
  return [...jobs.values()];
}

/** Swaps the jobs that have a treatment, and puts all others back. */
export function swapJobs(
  current: readonly Option[],
  treatmentOf: (id: string) => Treatment | undefined,
) {
  const original = withJobs(current);
  const running = new Set(runningJobs(original));
  const records = new Map<string, string>();
  function swap(command: string) {
    const id = idOf(command);
    const text = treatmentOf(id)?.text;
    if (text === undefined) return undefined;
    records.set(WAS + id, `#(${command})`);
    if (typeof text === 'string') records.set(NOW + id, text);
    return `#{${typeof text === 'string' ? 'T:' : ''}${NOW}${id}}`;
  }
  const options = original.map((option) =>
    running.has(option) ? { ...option, value: replaceJobs(option.value, swap) } : option,
  );
  const changed = [...records].filter(([name, value]) => globalValue(current, name) !== value);
  // A record goes only once no option names it, which is after the rewrite that put its job back.
  const isNamed = (name: string) =>
    current.some(({ value }) => value.includes(`${NOW}${name.slice(WAS.length)}}`));
  const unused = current.filter(
    (option) =>
      isRecord(option) &&
      !records.has(option.name) &&
      (!isNamed(option.name) || records.has(option.name.replace(NOW, WAS))),
  );
  const commands: Command[] = [
    ...(changed.length > 0 ? [['set-environment', '-gh', SERVER_VARIABLES.adopted, '1']] : []),
    ...changed.map(([name, value]) => ['set-option', '-g', name, value]),
    ...unused.map(({ name }) => ['set-option', '-gqu', name]),
  ];
  // The names in a new record are in demand at once.
  return {
    options: [...options, ...changed.map(([name, value]) => ({ name, value, scope: ['-g'] }))],
    commands,
  };
}

/** The commands that put every job back, and remove the record of them. */
export async function jobRestoration(send: Send): Promise<Command[]> {
  const replies = await send([
    ['display-message', '-p', rowFormat('adopted', SERVER_VARIABLES.adopted)],
  ]);
  if (!rowsOf('adopted', replies.flat())[0]?.[0]) return [];
  const options = await readOptions(send);
  return [
    ...rewrites(options, withJobs(options)),
    ...options.filter(isRecord).map(({ name }) => ['set-option', '-gqu', name]),
    ['set-environment', '-gu', SERVER_VARIABLES.adopted],
  ];
}
