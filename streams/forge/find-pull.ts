import { hasStatus, PARTIAL, type Api, type ApiError } from './api';
import { missingParent, type Requester } from './client/requester';
import {
  projectKey,
  type Project,
  type PullFinder,
  type RemoteBranch,
  type Revision,
} from './forge';
import { isOpen, NO_DETAILS, type Pull } from './pulls';

export const USUAL_DEFAULT = /^(main|master)$/;

/** Where a branch's pull requests may be: upstream first, and its own project last. */
async function basesFor(requester: Requester, own: Project, projects: readonly Project[]) {
  const others = projects.filter(
    (one) => one.host.api === own.host.api && projectKey(one) !== projectKey(own),
  );
  return [own, ...others, ...(await missingParent(requester, [own, ...others]))].reverse();
}

type Lookup = (finder: PullFinder, api: Api, base: string) => Promise<Pull | undefined>;

/** The first open pull request in these projects, or else the one that ended last. */
async function searchBases(requester: Requester, bases: readonly Project[], lookup: Lookup) {
  const refusals: ApiError[] = [];
  let ended: Pull | undefined;
  for (const base of bases) {
    const { host, path } = base;
    try {
      const pull = await requester.withApi(host, (api) => lookup(host.forge.pulls, api, path));
      if (pull && isOpen(pull)) return { ...pull, base: projectKey(base) };
      if (pull && (!ended || pull.ended > ended.ended)) ended = pull;
    } catch (error) {
      if (!hasStatus(error, 403, 404, PARTIAL)) throw error;
      refusals.push(error);
    }
  }
  // 404: a fork may have pull requests switched off, and a remote may be gone.
  const refusal = refusals.find(({ status }) => status !== 404) ?? refusals[bases.length - 1];
  if (refusal) throw refusal;
  return ended && { ...ended, ...NO_DETAILS };
}

async function findByBranch(
  requester: Requester,
  head: RemoteBranch,
  { projects, commit }: Revision,
) {
  const { project, branch, tracked } = head;
  const { id, path = project.path, defaultBranch } = await requester.projectInfo(project);
  const isDefault = defaultBranch ? branch === defaultBranch : USUAL_DEFAULT.test(branch);
  // A branch that was merely started from the default one.
  if (isDefault && tracked === 'by-name') return undefined;
  const onlyOpen = tracked === 'by-name' || (isDefault && !tracked);
  const pull = await searchBases(
    requester,
    await basesFor(requester, project, projects),
    (finder, api, base) => finder.byBranch(api, base, { id, path, branch, commit, onlyOpen }),
  );
  return pull && (isOpen(pull) || !onlyOpen) ? pull : undefined;
}

/** The pull request of a local branch, or with no branch, an open one that is at the commit. */
export async function findPull(
  requester: Requester,
  revision: Revision,
): Promise<Pull | undefined> {
  const { projects, heads, pull, commit } = revision;
  if (pull) {
    return searchBases(requester, [pull.project], (finder, api, base) =>
      finder.byNumber(api, base, pull.number),
    );
  }
  if (heads.length === 0 && projects[0]) {
    const bases = await basesFor(requester, projects[0], projects);
    return searchBases(requester, bases, (finder, api, base) => finder.byCommit(api, base, commit));
  }
  let ended: Pull | undefined;
  for (const head of heads) {
    const found = await findByBranch(requester, head, revision);
    if (found && isOpen(found)) return found;
    ended ??= found;
  }
  return ended;
}
