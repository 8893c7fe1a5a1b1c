import { stateOf, type Report } from '../../forge/checks';
import type { Pull } from '../../forge/pulls';

/** All but the checks. A forge may allow the merge although a reviewer has asked for changes. */
export const mayBeReady = (pull: Pull | null | undefined, commit: string) =>
  pull?.mergeable === true && pull.head === commit && pull.review !== 'changes_requested';

/** Whether the forge would merge this commit, and none of its checks is known or feared to have failed. */
export function isReady(pull: Pull, commit: string, report: Report | undefined): boolean {
  if (!mayBeReady(pull, commit) || !report || report.unread) return false;
  const state = stateOf(report);
  // Unless a check is still running, an unstable one has a failure that statusd does not count.
  return pull.isUnstable ? state === 'pending' : state !== 'failure';
}

export const unreadChecks = (reason: string) =>
  `the pull request is not shown as ready, since its checks are unknown: ${reason}`;
