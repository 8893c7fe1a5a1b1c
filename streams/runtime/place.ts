import type { Environment } from '../system/directories';

/** Who wants a value: a pane, or a shell that runs `statusd get`. */
export interface Caller {
  path?: string;
  kubeconfig?: string;
  /** Its id, such as `%3`. */
  pane?: string;
  /** Those of `SHELL_VARIABLES` that are set there. */
  environment?: Environment;
}

/** The part of a caller that a provider's values depend on. Callers in one place share a stream. */
export type Place =
  | { scope: 'global' }
  | { scope: 'path'; path: string }
  | { scope: 'pane'; pane: string; path?: string }
  | { scope: 'kubeconfig'; files: string }
  | { scope: 'environment'; variables: Environment };

export type Scope = Place['scope'];
export type PlaceIn<S extends Scope> = Place & { scope: S };

export const EVERYWHERE: Place = { scope: 'global' };

export function placeOf(
  { scope, locate }: { scope: Scope; locate?: (caller: Caller) => Place },
  caller: Caller,
): Place {
  if (locate) return locate(caller);
  if (scope === 'path') return { scope, path: caller.path ?? '' };
  if (scope === 'pane') return { scope, pane: caller.pane ?? '' };
  return scope === 'kubeconfig' ? { scope, files: caller.kubeconfig ?? '' } : EVERYWHERE;
}

/** Empty for a place with no directory. */
export const pathOf = (place: Place) => ('path' in place && place.path) || '';

/** For map keys, `status` and the log. Nothing parses it. */
export function placeName(place: Place): string {
  if (place.scope === 'kubeconfig') return place.files;
  if (place.scope === 'environment') return JSON.stringify(place.variables);
  return (place.scope === 'pane' ? place.pane : '') + pathOf(place);
}
