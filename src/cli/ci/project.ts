import { createForges } from '../../../streams/forge/client/requester';
import { placementOf } from '../../../streams/forge/branch';
import type { Position } from '../../../streams/forge/polling/follow-resource';
import { lastPush } from '../../../streams/forge/polling/pushes';
import { describeUnknownHost, readRemotes } from '../../../streams/forge/remotes';
import { fetchReport, type Found } from '../../../streams/providers/ci/fetch-report';
import type { CiConfig } from '../../../streams/providers/ci/settings';
import { readHead } from '../../../streams/git/head';
import type { Repository } from '../../../streams/git/repository';
import { gitCommand } from '../../../streams/git/run-git';
import type { System } from '../../../streams/system/system';
import type { Config } from '../../daemon/config/parse';

export function ciConfigOf({ sources }: Config): CiConfig {
  const source = sources.find(({ provider }) => provider.name === 'ci');
  if (source?.problem) throw new Error(source.problem);
  return source?.config as CiConfig;
}

/** What a revision of this repository is on its forges. */
export async function locate(
  system: System,
  config: CiConfig,
  repository: Repository,
  revision = 'HEAD',
): Promise<Position> {
  const parse = async (...args: string[]) => {
    const command = gitCommand(repository, ['rev-parse', '-q', '--verify', ...args]);
    return (await system.processes.optionalOutput(command))?.trim();
  };
  // A full hash may name a commit that only the forge has.
  const commit =
    (await parse('--end-of-options', `${revision}^{commit}`)) ??
    /^([0-9a-f]{40}|[0-9a-f]{64})$/.exec(revision)?.[0];
  if (!commit) throw new Error(`${revision} names no commit in this repository`);
  const branch =
    revision === 'HEAD'
      ? (await readHead(system, repository)).branch
      : (await parse(`refs/heads/${revision}`)) && !/[~^@]/.test(revision)
        ? revision
        : null;

  const remotes = await readRemotes(system, repository, config.hosts);
  const placement = placementOf(remotes, branch);
  const [unknown] = remotes.unknownHosts;
  if (placement.projects.length === 0) {
    throw new Error(
      unknown ? describeUnknownHost(unknown) : 'this repository has no remote on a forge',
    );
  }
  return { ...placement, branch, commit };
}

/** A commit of this repository, and the way to ask its forges about it. */
export async function openCommit(
  system: System,
  config: CiConfig,
  repository: Repository,
  revision?: string,
) {
  const position = await locate(system, config, repository, revision);
  const { commit, projects } = position;
  const { askerFor, clientFor } = createForges(system);
  let last: { found: Found; cost: number } | undefined;
  return {
    commit,
    async fetch() {
      const asker = askerFor('ci');
      last = { found: await fetchReport(asker, position, last?.found), cost: asker.requests() };
      return last.found.report;
    },
    /** The least time between two questions that the rate limits allow. */
    spacing: () =>
      (last?.cost ?? 1) *
      Math.max(...projects.map(({ host }) => clientFor(host).spacing(Date.now()))),
    pushedAt: () => lastPush(system, repository, commit),
  };
}

export type OpenCommit = Awaited<ReturnType<typeof openCommit>>;
