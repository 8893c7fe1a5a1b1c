import { delimiter, resolve } from 'node:path';
import type { Caller } from '../../../streams/runtime/place';
import type { Environment } from '../../../streams/system/directories';
import type { Layout, Pane } from './panes';
import type { Person } from '../link/connection';

/** What is where on the server, and what people can see of it. */
export interface View {
  panes: readonly Pane[];
  /** Undefined in `EMPTY_VIEW`, where tmux has not been asked. */
  byId?: ReadonlyMap<string, Pane>;
  /** Sessions with a person in them. With nobody attached, all count. */
  watched: ReadonlySet<string>;
  /** The pane whose values the global options mirror. */
  lastUsed: string | undefined;
  askedAt: number;
  callerOf(pane: Pane): Caller;
}

/** What a pane's shell has in its environment. */
export interface Shell {
  kubeconfig: string;
  environment?: Environment;
}

export const EMPTY_VIEW: View = {
  panes: [],
  watched: new Set(),
  lastUsed: undefined,
  askedAt: 0,
  callerOf: () => ({}),
};

/** For a pane that was known to exist at the time `since`. */
export const hasClosed = ({ byId, askedAt }: View, pane: string, since: number) =>
  since < askedAt && !byId?.has(pane);

export interface Focus {
  people: readonly Person[];
  /** The name of the client that was used last. */
  client?: string;
}

/** tmux times activity to the second, so a client that has just moved wins over that. */
export function nextFocus(before: Focus, people: readonly Person[]): Focus {
  const changedIn = (key: 'pane' | 'activity') =>
    people.find(
      (person) => before.people.find(({ name }) => name === person.name)?.[key] !== person[key],
    );
  const same = people.find(({ name }) => name === before.client);
  return {
    people,
    client: (changedIn('pane') ?? changedIn('activity') ?? same ?? people[0])?.name,
  };
}

export function viewOf(
  { panes, defaultSession, askedAt }: Layout,
  { people, client }: Focus,
  shellOf: (pane: string) => Shell,
): View {
  const session = people.find(({ name }) => name === client)?.session ?? defaultSession;
  const current = panes.filter(({ active, windowActive }) => active && windowActive);
  return {
    panes,
    byId: new Map(panes.map((pane) => [pane.id, pane])),
    watched: new Set((people.length > 0 ? people : panes).map((one) => one.session)),
    lastUsed: (current.find((pane) => pane.session === session) ?? current[0])?.id,
    askedAt,
    callerOf({ id, path }) {
      const { kubeconfig, environment } = shellOf(id);
      return { pane: id, path, kubeconfig: absoluteList(kubeconfig, path), environment };
    },
  };
}

function absoluteList(list: string, directory: string): string {
  return list
    .split(delimiter)
    .filter(Boolean)
    .map((path) => resolve(directory, path))
    .join(delimiter);
}
