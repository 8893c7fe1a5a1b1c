import { dig, digNumber, digText, digTime } from '../../text/json';
import {
  latestBy,
  SEVERITY,
  toCheck,
  UNRELATED_EVENT,
  withRun,
  type Check,
  type CheckState,
} from '../checks';

/** The events whose jobs a pull request counts. `dynamic` is CodeQL's default setup. */
const COUNTED_EVENT = /^(push|pull_request(_review|_target)?|deployment(_status)?|dynamic)$/;

export interface WorkflowRun extends Check {
  id: number;
  suite: number;
  /** A newer run of the same group supersedes it. */
  group: string;
  isAboutCommit: boolean;
  /** Its jobs can satisfy a required check. */
  countsForRules: boolean;
  /** It waits for an environment's reviewers or timer. */
  waiting: boolean;
  created: number;
  /** When it was last run again, or 0. */
  rerun: number;
}
export type CheckRun = Check & { suite: number };
export type Status = Check & { id: number };

/** An unknown conclusion, such as `startup_failure`, must not pass as success. */
const knownState = (word: string): CheckState =>
  SEVERITY.find((state) => state === word) ?? 'failure';

const checkIn = (entry: unknown): Check => ({
  name: digText(entry, 'name') ?? digText(entry, 'path') ?? '',
  state:
    digText(entry, 'status') === 'completed'
      ? knownState(digText(entry, 'conclusion') ?? 'stale')
      : 'pending',
  url: digText(entry, 'html_url') ?? digText(entry, 'details_url') ?? '',
});

export const toCheckRun = (entry: unknown): CheckRun => ({
  ...checkIn(entry),
  suite: digNumber(entry, 'check_suite', 'id'),
});

export function toWorkflowRun(entry: unknown): WorkflowRun {
  const event = digText(entry, 'event') ?? '';
  const isDependabot =
    event === 'dynamic' && digText(entry, 'path')?.startsWith('dynamic/dependabot/');
  return {
    ...checkIn(entry),
    id: digNumber(entry, 'id'),
    suite: digNumber(entry, 'check_suite_id'),
    group: JSON.stringify([dig(entry, 'workflow_id'), event, dig(entry, 'head_branch')]),
    isAboutCommit: !UNRELATED_EVENT.test(event) && !isDependabot,
    countsForRules: COUNTED_EVENT.test(event),
    waiting: digText(entry, 'status') === 'waiting',
    created: digTime(entry, 'created_at'),
    rerun: digNumber(entry, 'run_attempt') > 1 ? digTime(entry, 'run_started_at') : 0,
  };
}

export const toStatus = (entry: unknown): Status => ({
  name: digText(entry, 'context') ?? '',
  state: knownState(digText(entry, 'state') ?? ''),
  url: digText(entry, 'target_url') ?? '',
  id: digNumber(entry, 'id'),
});

/** The runs that are not superseded. An older run counts again if it was rerun after the newer began. */
export function currentRuns(all: readonly WorkflowRun[]): WorkflowRun[] {
  const supersedes = (newer: WorkflowRun, run: WorkflowRun) =>
    newer.group === run.group &&
    newer.id > run.id &&
    !(run.rerun > 0 && run.rerun >= newer.created);
  return all.filter((run) => run.isAboutCommit && !all.some((newer) => supersedes(newer, run)));
}

/** The checks of a commit, from GitHub's three lists. */
export function githubChecks(
  runs: readonly WorkflowRun[],
  checkRuns: readonly CheckRun[],
  statuses: readonly Status[],
): Check[] {
  const current = currentRuns(runs);
  const ofRuns = runs.flatMap((run): Check[] => {
    if (!current.includes(run)) return run.isAboutCommit && run.state === 'pending' ? [run] : [];
    const jobs = checkRuns.filter(({ suite }) => suite === run.suite);
    return withRun(run, jobs).map((check) => ({ ...check, blocked: run.blocked }));
  });
  const ofApps = checkRuns.filter(({ suite }) => !runs.some((run) => run.suite === suite));
  const latest = latestBy(
    statuses,
    ({ name }) => name.toLowerCase(),
    (a, b) => a.id > b.id,
  );
  return [...latest, ...ofApps, ...ofRuns].map(toCheck);
}
