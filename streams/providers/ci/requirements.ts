import { stateOf, type Report } from '../../forge/checks';
import type { Revision } from '../../forge/forge';
import type { PullResult } from '../../forge/polling/pull-resource';
import { expectedChecks } from '../../forge/required';
import type { StoredReport } from './fetch-report';

/** Whether the pull request has to be fetched to judge the commit. */
export const needsPull = ({ projects }: Revision) =>
  projects.some(({ host }) => !host.forge.checksDependOnBranch);

/** What an open pull request adds to the checks of a commit. */
export function requirementsOf(result: PullResult | undefined, commit: string) {
  const { pull, refusal } = result ?? {};
  const hidden =
    refusal && refusal.status !== 404
      ? `cannot read the required checks: ${refusal.message}`
      : undefined;
  const isAllowed = pull?.head === commit && pull.mergeable === true;
  return {
    base: pull?.required?.length ? pull.base : undefined,
    required: pull?.required ?? [],
    mergeChecks: (pull?.head === commit ? pull.mergeChecks : undefined) ?? [],
    notes: pull?.notes ?? (hidden ? [hidden] : []),
    // If the forge would merge this commit, it lacks nothing that the unread rules require.
    unread: isAllowed ? undefined : (pull?.unread ?? hidden),
  };
}
export type Requirements = ReturnType<typeof requirementsOf>;

export function applyRequirements(stored: StoredReport, requirements: Requirements): Report {
  const { report, contexts } = stored;
  const { base = '', required, mergeChecks } = requirements;
  if (stateOf(report) === 'unpushed') return report;
  // A fork's own check does not satisfy a rule of the base, even if it has the right name.
  const inBase = contexts ? (contexts[base] ?? []) : report.checks.map(({ name }) => name);
  const expected = expectedChecks(required, [...inBase, ...mergeChecks.map(({ name }) => name)]);
  const notes = [...(report.notes ?? []), ...requirements.notes];
  const checks = [...report.checks, ...mergeChecks, ...expected];
  const unread = report.unread ?? requirements.unread;
  return { ...report, checks, unread, ...(notes.length > 0 && { notes }) };
}
