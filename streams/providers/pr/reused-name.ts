import type { Revision } from '../../forge/forge';
import type { System } from '../../system/system';
import type { Repository } from '../../git/repository';
import { gitCommand } from '../../git/run-git';
import { isOpen, type Pull } from '../../forge/pulls';

/** Whether it ended before this branch was created, and so belongs to an earlier branch of that name. */
export async function endedBeforeBranch(
  system: System,
  repository: Repository,
  at: Revision,
  pull: Pull,
): Promise<boolean> {
  if (isOpen(pull) || at.pull || !pull.ended || pull.head === at.commit) return false;
  const ref = `refs/heads/${at.branch ?? ''}`;
  const args = ['reflog', 'show', '--date=unix', '--format=%gd', ref, '--'];
  const log = await system.processes.optionalOutput(gitCommand(repository, args));
  const made = /@\{(\d+)\}\s*$/.exec(log?.slice(-100) ?? '')?.[1];
  return 1000 * Number(made) > pull.ended;
}
