import { stateOf, type Report } from '../../forge/checks';
import type { PullResult } from '../../forge/polling/pull-resource';
import { holdOf } from '../../forge/pulls';
import { expectedCheck, expectedChecks } from '../../forge/required';
import type { StoredReport } from './fetch-report';

/** The name of the pending check that stands for whatever blocks the merge. */
const UNMET_RULE = 'merge rule';

/** What an open pull request adds to the checks of a commit. */
export function requirementsOf(result: PullResult | undefined, commit: string) {
  const { pull, refusal } = result ?? {};
  const hidden =
    refusal && refusal.status !== 404
      ? `cannot read the required checks: ${refusal.message}`
      : undefined;
  // Its rules hold for any commit, but the forge's verdict is about its head alone.
  const atCommit = pull?.head === commit ? pull : undefined;
  const isAllowed = atCommit?.mergeable === true;
  const hold = atCommit && holdOf(atCommit);
  return {
    base: pull?.required?.length ? pull.base : undefined,
    required: pull?.required ?? [],
    mergeChecks: atCommit?.mergeChecks ?? [],
    isAllowed,
    isUnstable: atCommit?.isUnstable,
    hold: hold ? { note: hold, url: atCommit.url } : undefined,
    notes: pull?.notes ?? (hidden ? [hidden] : []),
    // If the forge would merge this commit, it lacks nothing that the unread rules require.
    unread: isAllowed ? undefined : (pull?.unread ?? hidden),
  };
}
export type Requirements = ReturnType<typeof requirementsOf>;

/** Whether the report is pending only because the forge blocks the merge. */
export const isHeld = ({ checks }: Report) =>
  checks.some(({ name, expected }) => expected && name === UNMET_RULE);

export function applyRequirements(stored: StoredReport, requirements: Requirements): Report {
  const { report, contexts } = stored;
  const { base = '', required, mergeChecks, isAllowed, hold } = requirements;
  if (stateOf(report) === 'unpushed') return report;
  // A fork's own check does not satisfy a rule of the base, unless the forge has accepted it.
  const inBase =
    contexts && !isAllowed ? (contexts[base] ?? []) : report.checks.map(({ name }) => name);
  const expected = expectedChecks(required, [...inBase, ...mergeChecks.map(({ name }) => name)]);
  const notes = [...(report.notes ?? []), ...requirements.notes];
  const checks = [...report.checks, ...mergeChecks, ...expected];
  if (hold && ['success', 'none'].includes(stateOf({ ...report, checks }))) {
    checks.push({ ...expectedCheck(UNMET_RULE), url: hold.url });
    notes.push(hold.note);
  }
  // A check that statusd could not see may be the one that the forge says has not passed.
  const unseen = requirements.isUnstable ? report.notes?.[0] : undefined;
  const unread = report.unread ?? requirements.unread ?? unseen;
  return { ...report, checks, unread, ...(notes.length > 0 && { notes }) };
}
