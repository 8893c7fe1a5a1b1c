import { configValue } from '../git/config';
import type { Remotes } from './remotes';
import { projectKey, type ForgeBranch, type RemoteBranch } from './forge';

const MOST_REMOTES_ASKED = 3;

export function resolveBranch({ known, config }: Remotes, branch: string | null): ForgeBranch {
  const setting = (name: string) => configValue(config, `branch.${branch ?? ''}.${name}`);
  const projectOf = (remote?: string) => known.findLast(({ name }) => name === remote)?.project;
  const pushRemote = setting('pushremote') ?? configValue(config, 'remote.pushdefault');
  const [remote, merge = ''] = [setting('remote'), setting('merge')];

  const distinct = (all: typeof known) => [
    ...new Map(all.map(({ project }) => [projectKey(project), project])).values(),
  ];
  const named = (...names: (string | undefined)[]) =>
    names.flatMap((name) => known.filter((one) => one.name === name));
  const usual = named(pushRemote, remote, 'origin', 'upstream');
  const others = [...named('github'), ...known.filter(({ name }) => !name.includes(':'))];
  const most = Math.max(MOST_REMOTES_ASKED, distinct(usual).length);
  const projects = distinct([...usual, ...others]).slice(0, most);

  const tracked = projectOf(remote);
  const number = Number(/^refs\/(?:pull|merge-requests)\/(\d+)\/head$/.exec(merge)?.[1]);
  if (tracked && number) return { projects, heads: [], pull: { project: tracked, number } };
  if (!branch) return { projects, heads: [] };

  const theirName = merge.replace(/^refs\/heads\//, '');
  const isByUrl = remote?.includes(':') ?? false;
  const pushedTo =
    projectOf(pushRemote) ??
    (theirName === branch || isByUrl ? tracked : undefined) ??
    projectOf('origin') ??
    projects[0];
  const heads: RemoteBranch[] = pushedTo ? [{ project: pushedTo, branch }] : [];
  if (tracked && theirName && theirName !== branch) {
    heads.push({ project: tracked, branch: theirName, tracked: isByUrl ? 'by-url' : 'by-name' });
  }
  return { projects, heads };
}
