import { Option } from 'commander';
import { createForgeAccess } from '../../../streams/forge/client/requester';
import { findPull } from '../../../streams/forge/find-pull';
import { endedBeforeBranch } from '../../../streams/providers/pr/reused-name';
import { valuesOf } from '../../../streams/providers/pr/pr';
import type { Obstacle, Pull } from '../../../streams/forge/pulls';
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

function describe(pull: Pull): string {
  const { number, title, url, state, review, conflicts, threads, mergeable, blockedBy } = pull;
  const details = [
    state,
    review && REVIEWS[review],
    conflicts && 'conflicts',
    threads && `${threads} unresolved ${threads === 1 ? 'thread' : 'threads'}`,
    blockedBy
      ? OBSTACLES[blockedBy]
      : mergeable === false && `blocked by ${pull.otherObstacle ?? 'a rule'}`,
    mergeable && 'ready to merge',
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
    const requester = createForgeAccess(system).requesterFor({ topic: 'pr', ttl: config.ttl });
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
    print(flags.json ? toJson(valuesOf(pull), 2) : describe(pull));
    pull.notes?.forEach(printError);
    return !flags.open || (await openInBrowser(pull.url)) ? EXIT.ok : EXIT.error;
  },
};
