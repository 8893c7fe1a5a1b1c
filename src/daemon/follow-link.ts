import {
  combineLatest,
  distinctUntilChanged,
  filter,
  firstValueFrom,
  map,
  of,
  startWith,
  Subject,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { distinctJson } from '../../streams/operators/distinct-json';
import { shared } from '../../streams/operators/shared';
import type { Tmux } from '../tmux/link/connection';
import { crashWarning, type LinkPolicy } from '../tmux/link/kinds';
import { link } from '../tmux/link/link';
import { sendOnce } from '../tmux/link/send-once';
import { NoServer, type Server } from '../tmux/link/server';
import type { LinkOptions, LinkState, LinkStatus } from '../tmux/link/state';
import type { Services } from './services';
import { fifoDirectory } from '../protocol/address';
import { clearValues } from './process/sweep';

/** Warnings about this link: why it is not the default one, and whether it can crash tmux. */
export function linkWarnings({ kind, fallback }: LinkStatus, server: Server | undefined): string[] {
  return [
    fallback &&
      `the usual connection to tmux does not work here (${fallback}), so statusd polls with one tmux process per update, and a pane switch can take 2 s to show`,
    kind && server && crashWarning(kind, server.version),
  ].filter((text) => typeof text === 'string');
}

/** The link to the daemon's server, once it has one. */
export function followLink(
  { system, log: { logger } }: Services,
  server$: Observable<Server | undefined>,
  settings$: Observable<LinkPolicy>,
  { reloads$, isRestart }: Pick<LinkOptions, 'reloads$' | 'isRestart'>,
) {
  const tmuxErrors$ = new Subject<string[]>();
  const options = {
    clock: system.clock,
    watchFile: (path: string) => system.watcher.file(path),
    policy$: settings$.pipe(distinctJson(({ link, seat, park }) => [link, seat, park])),
    reloads$,
    isRestart,
    folder: () => fifoDirectory(system.env),
    clear: clearValues,
    // An option may hold an HTTP source's address, with a password.
    traffic: (direction: string, text: string) =>
      logger.trace({ direction, text: text.replace(/:\/\/[^\s/]*@/g, '://…@') }, 'protocol'),
    onConfigErrors(errors: string[]) {
      for (const text of errors) logger.warn(`tmux: ${text}`);
      if (errors.length > 0) tmuxErrors$.next(errors);
    },
  };
  const link$: Observable<LinkState> = server$.pipe(
    switchMap((server) =>
      server
        ? link({ ...options, server }).pipe(startWith<LinkState>({ state: 'connecting' }))
        : of<LinkState>({ state: 'none' }),
    ),
    tap(({ state, error }) => {
      logger[error && state !== 'gone' ? 'warn' : 'debug'](
        `link ${state}${error ? `: ${error}` : ''}`,
      );
    }),
    shared(),
  );
  const fallbacks$ = combineLatest([link$, server$]).pipe(
    filter(([{ fallback }]) => fallback !== undefined),
    map(([link, server]) => linkWarnings(link, server).join('; ')),
    distinctUntilChanged(),
  );
  async function tmux(): Promise<Tmux> {
    const [{ send }, server] = await firstValueFrom(combineLatest([link$, server$]));
    if (!server) {
      throw new NoServer('this daemon is not connected to a tmux server; run `statusd start`');
    }
    return { server, send: send ?? sendOnce(server) };
  }
  return { link$, tmuxErrors$, fallbacks$, tmux };
}
