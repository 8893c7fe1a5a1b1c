import type { Sample, Value } from '../../../streams/runtime/provider';
import {
  describeMark,
  sinceOf,
  type AgentMap,
  type MarkMap,
  type State,
} from '../../../streams/runtime/marks';
import { digNumber, digText } from '../../../streams/text/json';
import type { NamedPane } from '../../tmux/view/find-panes';

/** From the most to the least urgent. */
export const KINDS = [
  'waiting',
  'failed',
  'ended',
  'done',
  'checks',
  'changes',
  'review',
  'working',
  'idle',
] as const;
export type Kind = (typeof KINDS)[number];

/** Agents that are working or idle are listed too, last. */
export const needsUser = ({ kind }: Item) => kind !== 'working' && kind !== 'idle';

export interface Item {
  /** The same for as long as the item is listed. */
  id: string;
  kind: Kind;
  reason: string;
  /** A window, or for a review the repository. */
  where: string;
  branch?: string;
  /** In milliseconds since 1970. */
  since?: number;
  pane?: string;
  url?: string;
  /** The coding agent in the pane. */
  agent?: string;
  task?: string;
}

export interface Inbox {
  items: Item[];
  /** How many panes are working, and so need nothing. */
  working: number;
  /** Some items may still be missing. */
  loading: boolean;
  /** Why some items may be missing or out of date. */
  problems: string[];
  /** From `[marks.signs]`. */
  signs?: Partial<Record<State, string>>;
}

/** What is known of one directory. */
export type Project = Record<'git' | 'ci' | 'pr', Sample>;

const textOf = (value: Value | undefined) => (typeof value === 'string' ? value : undefined);
const whereIs = ({ target, name }: NamedPane) => `${target} ${name}`;
const staleness = ({ stale }: Sample) => (stale ? ' (stale)' : '');

function forgeItems(pane: NamedPane, { git, ci, pr }: Project): Item[] {
  const shared = { where: whereIs(pane), pane: pane.id, branch: textOf(git.values.branch) };
  const { state, failed, total, commit } = ci.values;
  const items: Item[] = [];
  if (state === 'failure') {
    const counts = Number(failed) > 0 ? `${Number(failed)} of ${Number(total)} checks` : 'checks';
    const id = `checks ${textOf(commit) ?? ''}`;
    items.push({
      ...shared,
      id,
      kind: 'checks',
      reason: `${counts} failed${staleness(ci)}`,
      url: textOf(ci.values.url),
    });
  }
  const { review, number, title, url } = pr.values;
  if (
    review === 'changes_requested' &&
    pr.values.state !== 'merged' &&
    pr.values.state !== 'closed'
  ) {
    const reason = `#${Number(number)} ${textOf(title) ?? ''}${staleness(pr)}`;
    items.push({
      ...shared,
      id: `changes ${textOf(url) ?? ''}`,
      kind: 'changes',
      reason,
      url: textOf(url),
    });
  }
  return items;
}

function reviewItems(reviews: Sample): Item[] {
  const { pulls, count, url } = reviews.values;
  const items = (Array.isArray(pulls) ? pulls : []).map((pull): Item => ({
    id: `review ${digText(pull, 'url') ?? ''}`,
    kind: 'review',
    reason: `#${digNumber(pull, 'number')} ${digText(pull, 'title') ?? ''}${staleness(reviews)}`,
    where: digText(pull, 'repository') ?? '',
    since: digNumber(pull, 'openedAt') || undefined,
    url: digText(pull, 'url'),
  }));
  const rest = Number(count) - items.length;
  if (!(rest > 0)) return items;
  const reason = `${rest} ${items.length > 0 ? 'more ' : ''}to review${staleness(reviews)}`;
  return [...items, { id: 'reviews', kind: 'review', reason, where: '', url: textOf(url) }];
}

/** A marked pane that needs the user, or any pane with an agent. */
function paneItem(pane: NamedPane, { marks, agents, projects }: Sources): Item[] {
  const [mark, known] = [marks.get(pane.id), agents.get(pane.id)];
  const about = mark ?? (known && { ...known, text: '' });
  if (!about || (mark?.state === 'working' && !mark.agent && !known)) return [];
  const { name, reason } = describeMark(about, pane);
  return [
    {
      id: pane.id,
      kind: mark?.state ?? 'idle',
      reason,
      where: whereIs({ ...pane, name }),
      branch: textOf(projects.get(pane.path)?.git.values.branch),
      since: mark ? sinceOf(mark) : known?.since,
      pane: pane.id,
      agent: about.agent,
      task: about.task,
    },
  ];
}

export interface Sources {
  marks: MarkMap;
  agents: AgentMap;
  signs: Inbox['signs'];
  panes: ReadonlyMap<string, NamedPane>;
  projects: ReadonlyMap<string, Project>;
  reviews: Sample;
}

/** All that needs the user: the most urgent first, and among equals the oldest. */
export function inboxOf(sources: Sources): Inbox {
  const { marks, panes, projects, reviews, signs } = sources;
  const all = [...panes.values()].flatMap((pane) => {
    const project = projects.get(pane.path);
    return [...paneItem(pane, sources), ...(project ? forgeItems(pane, project) : [])];
  });
  // Several panes may be on one commit.
  const distinct = all.filter((item, i) => all.findIndex(({ id }) => id === item.id) === i);
  const used = [...panes.values()].flatMap(({ path }) => projects.get(path) ?? []);
  const samples = [reviews, ...used.flatMap(({ git, ci, pr }) => [git, ci, pr])];
  const order = ({ since }: Item) => since ?? Number.MAX_SAFE_INTEGER;
  return {
    items: [...distinct, ...reviewItems(reviews)].sort(
      (a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || order(a) - order(b),
    ),
    working: [...marks].filter(([id, { state }]) => state === 'working' && panes.has(id)).length,
    loading: samples.some(({ loading }) => loading),
    problems: [...new Set(samples.flatMap(({ error }) => error ?? []))],
    signs,
  };
}
