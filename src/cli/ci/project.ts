import { createClients } from '../../../streams/forge/client';
import { fetchReport } from '../../../streams/providers/ci/fetch-report';
import { describeUnknownHost, projectsFor, readRemotes } from '../../../streams/forge/remotes';
import type { CiConfig } from '../../../streams/providers/ci/settings';
import { readHead } from '../../../streams/providers/git/head';
import type { Repository } from '../../../streams/providers/git/repository';
import { gitCommand } from '../../../streams/providers/git/run-git';
import type { System } from '../../../streams/system/system';
import type { Config } from '../../daemon/config/parse';

export function ciConfigOf({ sources }: Config): CiConfig {
  const source = sources.find(({ provider }) => provider.name === 'ci');
  if (source?.problem) throw new Error(source.problem);
  return source?.config as CiConfig;
}

/** A commit of this repository, and the way to ask its forges about it. */
export async function openCommit(
  system: System,
  config: CiConfig,
  repository: Repository,
  revision = 'HEAD',
) {
  const args = ['rev-parse', '-q', '--verify', '--end-of-options', `${revision}^{commit}`];
  const found = (await system.processes.optionalOutput(gitCommand(repository, args)))?.trim();
  // A full hash may name a commit that only the forge has.
  const commit = found ?? /^([0-9a-f]{40}|[0-9a-f]{64})$/.exec(revision)?.[0];
  if (!commit) throw new Error(`${revision} names no commit in this repository`);

  const remotes = await readRemotes(system, repository, config.hosts);
  const projects = projectsFor(
    remotes,
    revision === 'HEAD' ? (await readHead(system, repository)).branch : revision,
  );
  const [unknown] = remotes.unknownHosts;
  if (projects.length === 0) {
    throw new Error(
      unknown ? describeUnknownHost(unknown) : 'this repository has no remote on a forge',
    );
  }
  const clientFor = createClients(system);
  return {
    commit,
    fetch: async () => (await fetchReport(clientFor, projects, commit)).report,
    /** The least time between two questions that the rate limits allow. */
    spacing: () =>
      2 * Math.max(...projects.map(({ host }) => clientFor(host).limit.spacing(Date.now()))),
  };
}

export type OpenCommit = Awaited<ReturnType<typeof openCommit>>;
