import { delimiter, resolve } from 'node:path';
import type { Sitting } from '../link/seated/keep-seat';
import type { Use } from '../demand/mentions';
import type { Client } from '../link/seated/occupancy';
import type { Pane } from './panes';
import { GLOBAL } from '../publish/slots';
import type { Target } from '../publish/targets';

/** What is where on the server, and what people can see of it. */
export interface Scene {
  panes: readonly Pane[];
  /** Sessions with a person in them. With nobody attached, all count. */
  watched: ReadonlySet<string>;
  /** The pane whose values the global options mirror. */
  lastUsed: string | undefined;
  kubeconfigOf(pane: Pane): string;
}

export const EMPTY_SCENE: Scene = {
  panes: [],
  watched: new Set(),
  lastUsed: undefined,
  kubeconfigOf: () => '',
};

/** One target in one place, and where its text goes. */
export interface Binding {
  target: Target;
  place: string;
  panes: string[];
  attended: boolean;
}

export interface Focus {
  people: readonly Client[];
  /** The name of the client that was used last. */
  client?: string;
}

/** tmux times activity to the second, so a client that has just moved wins over that. */
export function nextFocus(before: Focus, people: readonly Client[]): Focus {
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

export function sceneOf(
  all: readonly Pane[],
  sitting: Sitting,
  focus: Focus,
  kubeconfigs: (pane: string) => string,
): Scene {
  const panes = all.filter(
    ({ session }) => sitting.seat !== 'own' || session !== sitting.sessionId,
  );
  const person = sitting.people.find(({ name }) => name === focus.client);
  const session = person?.session ?? sitting.defaultSession;
  const current = panes.filter(({ active, windowActive }) => active && windowActive);
  return {
    panes,
    watched: new Set(
      (sitting.people.length > 0 ? sitting.people : panes).map((one) => one.session),
    ),
    lastUsed: (current.find((pane) => pane.session === session) ?? current[0])?.id,
    kubeconfigOf: (pane) => absoluteList(kubeconfigs(pane.id), pane.path),
  };
}

function absoluteList(list: string, directory: string): string {
  return list
    .split(delimiter)
    .filter(Boolean)
    .map((path) => resolve(directory, path))
    .join(delimiter);
}

export function isShown(
  pane: Pane,
  { watched }: Scene,
  use: Pick<Use, 'allPanes' | 'allWindows'>,
): boolean {
  return (
    watched.has(pane.session) &&
    (pane.windowActive || use.allWindows) &&
    (pane.active || use.allPanes)
  );
}

/**
 * Every pane gets its value, so that a window switch is right in the first frame; but only shown
 * panes attend, so the others follow file events and never poll. Shown ones come first.
 */
export function bind(targets: readonly Target[], scene: Scene): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  for (const target of targets) {
    const add = (place: string, pane: string, attended: boolean) => {
      const key = `${target.id} ${place}`;
      const binding = bindings.get(key) ?? { target, place, panes: [], attended };
      binding.panes.push(pane);
      binding.attended ||= attended;
      bindings.set(key, binding);
    };
    if (target.scope === 'global') add('', GLOBAL, true);
    for (const pane of target.scope === 'global' ? [] : scene.panes) {
      const place = target.scope === 'path' ? pane.path : scene.kubeconfigOf(pane);
      add(place, pane.id, isShown(pane, scene, target.use));
      if (pane.id === scene.lastUsed) add(place, GLOBAL, true);
    }
  }
  return new Map([...bindings].sort(([, a], [, b]) => Number(b.attended) - Number(a.attended)));
}
