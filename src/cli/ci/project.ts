import { createForgeAccess } from '../../../streams/forge/client/requester';
import { resolveBranch } from '../../../streams/forge/branch';
import type { Revision } from '../../../streams/forge/forge';
import { lastPush } from '../../../streams/forge/polling/pushes';
import { describeUnknownHost, readRemotes } from '../../../streams/forge/remotes';
import { fetchReport, type StoredReport } from '../../../streams/providers/ci/fetch-report';
import type { CiConfig } from '../../../streams/providers/ci/settings';
import { stateOf, whyUnknown, type Report } from '../../../streams/forge/checks';
import { pullResource, type PullResult } from '../../../streams/forge/polling/pull-resource';
import { applyRequirements, requirementsOf } from '../../../streams/providers/ci/requirements';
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

/** Resolves a commit, branch or tag, and the projects to ask about it. */
export async function locate(
  system: System,
  config: CiConfig,
  repository: Repository,
  name = 'HEAD',
): Promise<Revision> {
  const parse = async (...args: string[]) => {
    const command = gitCommand(repository, ['rev-parse', '-q', '--verify', ...args]);
    return (await system.processes.optionalOutput(command))?.trim();
  };
  // A full hash may name a commit that only the forge has.
  const commit =
    (await parse('--end-of-options', `${name}^{commit}`)) ??
    /^([0-9a-f]{40}|[0-9a-f]{64})$/.exec(name)?.[0];
  if (!commit) {
    throw new Error(`${name} names no commit in this repository; give a branch, a tag or a hash`);
  }
  const branch =
    name === 'HEAD'
      ? (await readHead(system, repository)).branch
      : (await parse(`refs/heads/${name}`)) && !/[~^@]/.test(name)
        ? name
        : null;

  const remotes = await readRemotes(system, repository, config.hosts);
  const forgeBranch = resolveBranch(remotes, branch);
  const [unknown] = remotes.unknownHosts;
  if (forgeBranch.projects.length === 0) {
    throw new Error(
      unknown
        ? describeUnknownHost(unknown)
        : 'this repository has no remote on a forge; add one with `git remote add`',
    );
  }
  return { ...forgeBranch, branch, commit };
}

/** Fetches the checks of one commit, any number of times. */
export async function commitChecks(
  system: System,
  config: CiConfig,
  repository: Repository,
  name?: string,
) {
  const revision = await locate(system, config, repository, name);
  const { commit, projects } = revision;
  const { requesterFor, clientFor } = createForgeAccess(system);
  let last: { stored: StoredReport; cost: number } | undefined;
  let pull: PullResult | undefined;
  const resource = pullResource(revision, config.ttl);
  return {
    commit,
    async fetch(): Promise<Report> {
      const [forChecks, forPull] = [
        requesterFor({ topic: 'ci', ttl: config.ttl }),
        requesterFor(resource),
      ];
      const stored = await fetchReport(forChecks, revision, last?.stored);
      try {
        if (stored.report.pushed) pull = await resource.fetch(forPull, pull);
      } catch (error) {
        // Only a success depends on the pull request, which may require one more check.
        if (stateOf(stored.report) === 'success') throw error;
      }
      last = { stored, cost: forChecks.requests() + forPull.requests() };
      const report = applyRequirements(stored, requirementsOf(pull, commit));
      const unread = whyUnknown(report);
      if (unread) throw new Error(unread);
      return report;
    },
    /** The least time between two fetches that the rate limits allow. */
    spacing: () =>
      (last?.cost ?? 1) *
      Math.max(...projects.map(({ host }) => clientFor(host).spacing(Date.now()))),
    pushedAt: () => lastPush(system, repository, commit),
  };
}

export type CommitChecks = Awaited<ReturnType<typeof commitChecks>>;
