import { delimiter, resolve } from 'node:path';
import type { Caller } from '../../../streams/runtime/place';
import type { Environment } from '../../../streams/system/directories';
import type { Layout, Pane } from './panes';
import type { Client } from '../link/connection';

/** The server's panes, and which of them are on screen. */
export interface View {
  panes: readonly Pane[];
  /** Undefined in `EMPTY_VIEW`, where tmux has not been asked. */
  byId?: ReadonlyMap<string, Pane>;
  /** Sessions with an attached client. With nobody attached, all sessions. */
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
  clients: readonly Client[];
  /** The name of the client that was used last. */
  lastUsed?: string;
}

/** tmux records activity in whole seconds, so a client that has just changed pane comes first. */
export function nextFocus(before: Focus, clients: readonly Client[]): Focus {
  const changedIn = (key: 'pane' | 'activity') =>
    clients.find(
      (client) => before.clients.find(({ name }) => name === client.name)?.[key] !== client[key],
    );
  const same = clients.find(({ name }) => name === before.lastUsed);
  return {
    clients,
    lastUsed: (changedIn('pane') ?? changedIn('activity') ?? same ?? clients[0])?.name,
  };
}

export function viewOf(
  { panes, defaultSession, askedAt }: Layout,
  { clients, lastUsed }: Focus,
  shellOf: (pane: string) => Shell,
): View {
  const session = clients.find(({ name }) => name === lastUsed)?.session ?? defaultSession;
  const current = panes.filter(({ active, windowActive }) => active && windowActive);
  return {
    panes,
    byId: new Map(panes.map((pane) => [pane.id, pane])),
    watched: new Set((clients.length > 0 ? clients : panes).map((one) => one.session)),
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
