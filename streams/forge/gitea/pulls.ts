import { dig, digNumber, digText, digTime } from '../../text/json';
import { ApiError, asPartial, expectList, fallbackOn, PARTIAL, repoPath, type Api } from '../api';
import type { PullFinder } from '../forge';
import { bestMatch, isOpen, NO_DETAILS, type Pull } from '../pulls';
import { havePassed, unreadRules } from '../required';
import { hasNextPage, list, PAGE_SIZE } from './api';
import { fetchStatuses } from './checks';
import { fetchRules } from './rules';
import { toReview, verdictOf } from './verdict';

/** Gitea cannot list by branch, so the search is bounded. */
const MOST_PAGES = { open: 20, closed: 2 };
const CONFLICT_RECHECKS_MS = [0, 500, 1000, 1500];

function toEntry(entry: unknown) {
  const open = dig(entry, 'draft') === true ? 'draft' : 'open';
  const ended = dig(entry, 'merged') === true ? 'merged' : 'closed';
  const pull: Pull = {
    ...NO_DETAILS,
    number: digNumber(entry, 'number'),
    title: digText(entry, 'title') ?? '',
    url: digText(entry, 'html_url') ?? '',
    state: dig(entry, 'state') === 'open' ? open : ended,
    head: digText(entry, 'head', 'sha') ?? '',
    ended: digTime(entry, 'closed_at'),
  };
  return {
    pull,
    isClean: dig(entry, 'mergeable') === true,
    baseBranch: digText(entry, 'base', 'ref') ?? '',
    baseCommit: digText(entry, 'base', 'sha'),
    mergeBase: digText(entry, 'merge_base'),
    sourceId: digNumber(entry, 'head', 'repo_id'),
    sourcePath: digText(entry, 'head', 'repo', 'full_name')?.toLowerCase(),
    // `head.ref` changes once the branch is deleted; the label does not. An AGit push has none.
    sourceBranch: digText(entry, 'head', 'label'),
  };
}
type Entry = ReturnType<typeof toEntry>;

const isBehind = ({ mergeBase, baseCommit }: Entry) => mergeBase !== baseCommit;
const fetchEntry = (api: Api, base: string, number: number) =>
  api.get(`${repoPath(base)}/pulls/${number}`, toEntry);

/**
 * `mergeable` is false for a conflict, but also until the server has checked. It checks an idle pull
 * request only when that one is fetched, so this fetches it and gives the server a moment.
 */
async function afterConflictCheck(api: Api, base: string, listed: Entry): Promise<Entry> {
  const { number, head, state } = listed.pull;
  if (listed.isClean || state === 'draft') return listed;
  let entry = listed;
  await api.cached(`conflict check ${base} ${number} ${head} ${listed.baseCommit}`, async () => {
    for (const delay of CONFLICT_RECHECKS_MS) {
      await api.sleep(delay);
      entry = await fetchEntry(api, base, number);
      if (entry.isClean) return;
    }
  });
  return entry;
}

/** Not found: dependencies are switched off. Undefined if the token may not read them. */
async function hasOpenDependency(api: Api, base: string, number: number) {
  const path = `${repoPath(base)}/issues/${number}/dependencies`;
  const states = await list(api, path, (issue) => dig(issue, 'state'))
    .catch(fallbackOn([404], []))
    .catch(fallbackOn([403], undefined));
  return states?.some((state) => state === 'open');
}

async function fetchDetails(api: Api, base: string, listed: Entry): Promise<Pull> {
  const entry = await afterConflictCheck(api, base, listed);
  // A draft is never `mergeable`, and a branch that contains its base cannot conflict.
  const isConflict = entry.pull.state !== 'draft' && isBehind(entry);
  const pull = { ...entry.pull, conflicts: entry.isClean ? false : isConflict || null };
  const rules = await fetchRules(api, base, entry.baseBranch);
  const required = rules?.required ?? [];
  const reviews = await list(api, `${repoPath(base)}/pulls/${pull.number}/reviews`, toReview);
  const checksPass =
    required.length === 0 || havePassed(required, await fetchStatuses(api, base, pull.head));
  const { isUncertain, ...verdict } = verdictOf(
    { pull, reviews, checksPass, isBehind: isBehind(entry) },
    rules,
  );
  const partlyRead = `only administrators can read all the protection rules of ${entry.baseBranch}, so it is not known whether #${pull.number} meets them`;
  const unread = rules ? undefined : unreadRules(entry.baseBranch);
  const notes = unread ? [unread] : isUncertain ? [partlyRead] : [];
  const judged = { ...pull, ...verdict, required, notes, unread };
  if (!verdict.mergeable) return judged;
  const isDependent = await hasOpenDependency(api, base, pull.number);
  if (isDependent) return { ...judged, mergeable: false, otherObstacle: 'an open dependency' };
  if (isDependent === false) return judged;
  const hidden = `the token is not allowed to read the dependencies of #${pull.number}; check its permissions`;
  return { ...judged, mergeable: undefined, notes: [hidden] };
}

const withDetails = (api: Api, base: string, listed: Entry | undefined) =>
  listed && isOpen(listed.pull) ? fetchDetails(api, base, listed).catch(asPartial) : listed?.pull;

async function search(
  api: Api,
  base: string,
  state: 'open' | 'closed',
  isOurs: (entry: Entry) => boolean,
  query = '',
) {
  const all = await api.list(
    `${repoPath(base)}/pulls?state=${state}&sort=recentupdate${query}&limit=${PAGE_SIZE}`,
    (body) => expectList(body).map(toEntry),
    (info) => {
      const goesOn = info.page.length > 0 && !info.page.some(isOurs) && hasNextPage(info);
      if (!goesOn || info.pages < MOST_PAGES[state]) return goesOn;
      if (state === 'closed') return false;
      const reason = `${base} has too many open pull requests: only the latest ${info.all.length} were searched`;
      throw new ApiError(reason, PARTIAL);
    },
  );
  const ours = all.filter(isOurs);
  const best = bestMatch(ours.map(({ pull }) => pull));
  return ours.find(({ pull }) => pull === best);
}

export const pulls: PullFinder = {
  byNumber: async (api, base, number) =>
    withDetails(api, base, await fetchEntry(api, base, number)),

  byCommit: async (api, base, commit) =>
    withDetails(api, base, await search(api, base, 'open', ({ pull }) => pull.head === commit)),

  async byBranch(api, base, { id, path, branch, commit, onlyOpen }) {
    // The id survives a rename of the repository.
    const isOurs = ({ pull, sourceId, sourcePath, sourceBranch }: Entry) =>
      sourceBranch === undefined
        ? pull.head === commit
        : sourceBranch === branch && (id ? sourceId === id : sourcePath === path.toLowerCase());
    // Recent Forgejo filters by `head`; the others ignore it.
    const find = (state: 'open' | 'closed') =>
      search(api, base, state, isOurs, `&head=${encodeURIComponent(branch)}`);
    return withDetails(
      api,
      base,
      (await find('open')) ?? (onlyOpen ? undefined : await find('closed')),
    );
  },
};
