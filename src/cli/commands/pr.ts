import { Option } from 'commander';
import { createForgeAccess, type Requester } from '../../../streams/forge/client/requester';
import { findPull } from '../../../streams/forge/find-pull';
import { endedBeforeBranch } from '../../../streams/providers/pr/reused-name';
import { fetchReport } from '../../../streams/providers/ci/fetch-report';
import { applyRequirements, requirementsOf } from '../../../streams/providers/ci/requirements';
import { isReady, mayBeReady, unreadChecks } from '../../../streams/providers/pr/ready';
import { messageOf } from '../../../streams/system/errors';
import type { Report } from '../../../streams/forge/checks';
import type { Revision } from '../../../streams/forge/forge';
import { valuesOf } from '../../../streams/providers/pr/pr';
import { isOpen, type Obstacle, type Pull } from '../../../streams/forge/pulls';
import { printable } from '../../../streams/text/printable';
import { loadConfig } from '../../daemon/config/load';
import { openInBrowser } from '../browser';
import { ciConfigOf, locate } from '../ci/project';
import { jsonOption, type CommandSpec } from '../command';
import { repositoryHere } from '../here';
import { localSystem } from '../local-system';
import { printError, EXIT, print, toJson } from '../output/print';

const REVIEWS = {
  approved: 'approved',
  changes_requested: 'changes requested',
  required: 'review required',
};

const OBSTACLES: Partial<Record<Obstacle, string>> = {
  checks: 'waiting for required checks to pass',
  threads: 'threads must be resolved',
  behind: 'behind its base',
};

async function fetchChecks(requester: Requester, revision: Revision, pull: Pull) {
  try {
    const stored = await fetchReport(requester, revision);
    const report = applyRequirements(stored, requirementsOf({ pull }, revision.commit));
    if (report.unread) throw new Error(report.unread);
    return report;
  } catch (error) {
    printError(unreadChecks(messageOf(error)));
    return undefined;
  }
}

function readiness(pull: Pull, commit: string, report: Report | undefined) {
  if (isReady(pull, commit, report)) return 'ready to merge';
  if (isOpen(pull) && pull.head !== commit) return 'at another commit than HEAD';
  return report && 'not all checks have passed';
}

function describe(pull: Pull, commit: string, report: Report | undefined): string {
  const { number, title, url, state, review, conflicts, threads, mergeable, blockedBy } = pull;
  const details = [
    state,
    review && REVIEWS[review],
    conflicts && 'conflicts',
    threads && `${threads} unresolved ${threads === 1 ? 'thread' : 'threads'}`,
    blockedBy
      ? OBSTACLES[blockedBy]
      : mergeable === false && `blocked by ${pull.otherObstacle ?? 'a rule'}`,
    readiness(pull, commit, report),
  ];
  return [`#${number} ${title}`, details.filter(Boolean).join(', '), url].map(printable).join('\n');
}

export const pr: CommandSpec<{ json?: boolean; open?: boolean }> = {
  name: 'pr',
  summary: 'Print the pull request for the current branch.',
  details: 'Works without tmux or the daemon. Exits 1 if there is no pull request.',
  options: [jsonOption, new Option('--open', 'open the pull request in a browser')],
  example: 'statusd pr --open',
  async run(_, flags) {
    const system = localSystem();
    const loaded = await loadConfig(system);
    const config = ciConfigOf(loaded);
    loaded.problems.forEach(printError);
    const repository = await repositoryHere(system);
    const revision = await locate(system, config, repository);
    const { ttl } = config;
    const { requesterFor } = createForgeAccess(system);
    const requester = requesterFor({ topic: 'pr', ttl });
    const pull = revision.branch ? await findPull(requester, revision) : undefined;
    if (!pull || (await endedBeforeBranch(system, repository, revision, pull))) {
      if (flags.json) print('null');
      printError(
        revision.branch
          ? `${revision.branch} has no pull request`
          : 'HEAD is detached; check out a branch first',
      );
      return EXIT.none;
    }
    const { commit } = revision;
    const report = mayBeReady(pull, commit)
      ? await fetchChecks(requesterFor({ topic: 'ci', ttl }), revision, pull)
      : undefined;
    const values = valuesOf(pull, isReady(pull, commit, report));
    print(flags.json ? toJson(values, 2) : describe(pull, commit, report));
    pull.notes?.forEach(printError);
    return !flags.open || (await openInBrowser(pull.url)) ? EXIT.ok : EXIT.error;
  },
};
