import type { ExtraName } from '../../tmux/demand/demand';
import { globalOption, type Option } from '../../tmux/demand/options';
import type { Target } from '../../tmux/demand/targets';
import type { Edits } from '../../tmux/overlay/edits';
import { jobKey, type Job } from '../../tmux/overlay/jobs';
import type { JobState } from './life-cycle';

/** The name of an adopted job's published text. */
const TEXT_PREFIX = '@statusd_job_';
/** The option for a job whose text a tmux format gives. */
const FORMAT_PREFIX = '@statusd_jobformat_';
/** Finds either in a format. */
export const ADOPTED_JOB = /@statusd_job\w+/g;

export interface FollowedJob extends JobState {
  job: Job;
}

const draw: Target['draw'] = ({ values: { text } }) => (typeof text === 'string' ? text : '');

/** Replaces each adopted job with its text, or with a format that gives it. */
export function jobEdits(followed: readonly FollowedJob[]): Edits {
  const jobs = new Map<string, string>();
  const definitions: Option[] = [];
  const names = new Map<string, ExtraName>();
  for (const { job, verdict } of followed) {
    if (verdict.state !== 'adopted') continue;
    const {
      source,
      treatment: { text, isExpanded },
    } = verdict;
    if (source) {
      const name = TEXT_PREFIX + job.id;
      names.set(name, {
        target: (use) => ({ ...source, name, provider: '', fields: [], use, draw }),
      });
      jobs.set(jobKey(job), `#{${isExpanded ? 'T:' : ''}${name}}`);
    } else if (typeof text === 'string') {
      definitions.push(globalOption(FORMAT_PREFIX + job.id, text));
      jobs.set(jobKey(job), `#{T:${FORMAT_PREFIX}${job.id}}`);
    }
  }
  return {
    jobs,
    definitions,
    names,
    settings: followed.flatMap(({ settings }) => [...settings.keys()]),
  };
}

/** Changes whenever `jobEdits` would give something else. */
export const summaryOf = (followed: readonly FollowedJob[]) =>
  followed.map(({ job, verdict, settings }) => [
    verdict.state === 'adopted' && [jobKey(job), verdict.source?.id ?? verdict.treatment.text],
    [...settings.keys()],
  ]);
