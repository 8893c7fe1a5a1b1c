import { hasStatus } from './api';
import { missingParent, type Requester } from './client/requester';
import { projectKey, type ForgeBranch, type Project, type RemoteBranch } from './forge';
import { isOpen, NO_DETAILS, type Pull } from './pulls';

/** Where a branch's pull requests may be: upstream first, and its own project last. */
async function basesFor(requester: Requester, own: Project, projects: readonly Project[]) {
  const others = projects.filter(
    (one) => one.host.api === own.host.api && projectKey(one) !== projectKey(own),
  );
  return [own, ...others, ...(await missingParent(requester, [own, ...others]))].reverse();
}

async function findFor(
  requester: Requester,
  { project, branch, tracked }: RemoteBranch,
  projects: readonly Project[],
) {
  const { host } = project;
  const { id, path = project.path, defaultBranch } = await requester.projectInfo(project);
  const isDefault = defaultBranch ? branch === defaultBranch : /^(main|master)$/.test(branch);
  // A branch that was merely started from the default one.
  if (isDefault && tracked === 'by-name') return undefined;
  const onlyOpen = tracked === 'by-name' || (isDefault && !tracked);
  const bases = await basesFor(requester, project, projects);
  const refusals: unknown[] = [];
  let ended: Pull | undefined;
  for (const base of bases) {
    try {
      const pull = await requester.withApi(host, (api) =>
        host.forge.pulls.byBranch(api, base.path, { id, path, branch, onlyOpen }),
      );
      if (pull && isOpen(pull)) return pull;
      if (pull && (!ended || pull.ended > ended.ended)) ended = pull;
    } catch (error) {
      // A fork may have pull requests switched off, and a remote may be gone.
      if (!hasStatus(error, 403, 404) || refusals.push(error) === bases.length) throw error;
    }
  }
  return onlyOpen ? undefined : ended;
}

async function search(requester: Requester, { projects, heads, pull }: ForgeBranch) {
  if (pull) {
    const { host, path } = pull.project;
    return requester.withApi(host, (api) => host.forge.pulls.byNumber(api, path, pull.number));
  }
  let ended: Pull | undefined;
  for (const head of heads) {
    const found = await findFor(requester, head, projects);
    if (found && isOpen(found)) return found;
    ended ??= found;
  }
  return ended;
}

/** The pull request of a local branch. */
export async function findPull(
  requester: Requester,
  forgeBranch: ForgeBranch,
): Promise<Pull | null> {
  const pull = await search(requester, forgeBranch);
  if (!pull) return null;
  return isOpen(pull) ? pull : { ...pull, ...NO_DETAILS };
}
