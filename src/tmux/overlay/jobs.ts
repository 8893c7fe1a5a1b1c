import { shortHash } from '../../../streams/text/hash';
import { replaceJobs, splitFormat } from '../demand/jobs';
import { findMentions } from '../demand/mentions';
import { FORMAT_OPTIONS, type Option, withoutIndex } from '../demand/options';

/** A `#()` in the formats that are drawn. */
export interface Job {
  id: string;
  /** As it is written between the brackets. */
  command: string;
  /** It stands inside another format or a user option, where tmux fills in the time again. */
  isNested: boolean;
  /** The format around it changes its command, or keeps it from running. */
  isCut: boolean;
}

/** Differs for the same command in other surroundings, since those decide whether it can be adopted. */
export const jobKey = (job: Job) => JSON.stringify(job);

/** The options in which tmux runs jobs: the formats, and the user options that they expand. */
export function optionsWithJobs(options: readonly Option[]): Option[] {
  const { reached, uses } = findMentions(options, () => false);
  return reached.filter(
    ({ name }) => FORMAT_OPTIONS.includes(withoutIndex(name)) || uses.get(name)?.expanded,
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
        id: shortHash(command).slice(-8),
        command,
        isNested,
        isCut: isInside && !isIntact(command, piece),
      });
      return undefined;
    });
    return found;
  });
}

/** Every job in the formats, once each. */
export function findJobs(options: readonly Option[]): Job[] {
  const jobs = new Map<string, Job>();
  for (const job of optionsWithJobs(options).flatMap(jobsOf)) {
    const { isNested = false, isCut = false } = jobs.get(job.id) ?? {};
    jobs.set(job.id, { ...job, isNested: isNested || job.isNested, isCut: isCut || job.isCut });
  }
  return [...jobs.values()];
}
