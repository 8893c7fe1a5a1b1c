import {
  concatMap,
  distinctUntilChanged,
  EMPTY,
  map,
  startWith,
  switchMap,
  type Observable,
} from 'rxjs';
import type { Demand } from '../../tmux/demand/demand';
import type { Connection } from '../../tmux/link/connection';
import { isAtLeast } from '../../tmux/link/server';
import { bindClicks, CLICKABLE } from './binding';
import { CLI_ENTRY } from '../../protocol/build';

/** Binds the key once a format has a clickable part, and again after a reload, which may rebind it. */
export function followClicks(
  { send, server }: Connection,
  demand$: Observable<Demand>,
  restarted$: Observable<unknown>,
) {
  if (isAtLeast(server.version, 3, 4) === false) return EMPTY;
  const statusd = [process.execPath, CLI_ENTRY, '-S', server.socket];
  return demand$.pipe(
    map(({ reached }) => reached.some(({ value }) => value.includes(CLICKABLE))),
    distinctUntilChanged(),
    switchMap((isWanted) => (isWanted ? restarted$.pipe(startWith(undefined)) : EMPTY)),
    concatMap(() => bindClicks(send, statusd)),
  );
}
