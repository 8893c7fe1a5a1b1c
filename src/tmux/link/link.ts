import {
  catchError,
  concat,
  defer,
  distinctUntilChanged,
  EMPTY,
  endWith,
  ignoreElements,
  map,
  of,
  repeat,
  merge,
  retry,
  scan,
  share,
  skipWhile,
  take,
  takeUntil,
  switchMap,
  takeWhile,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { backoffDelay } from '../../../streams/operators/backoff';
import { messageOf } from '../../../streams/system/errors';
import { isRunning } from '../../../streams/system/is-running';
import { waitWhile } from '../../../streams/system/wait-while';
import { chooseLink, type LinkKind } from './kinds';
import { isDaemon } from './owner';
import { connectByPolling } from './polling';
import { sendOnce } from './send-once';
import { takeFirstPlace } from './first-place';
import type { Server } from './server';
import { connectWithoutSession, HandshakeFailed } from './sessionless/sessionless';
import type { LinkOptions, LinkState, LinkHistory } from './state';
import { readServerState } from './server-state';
import { linkRemoval } from './hooks';

/** A few quick disconnects in a row are normal: `attach -d` twice, or a script that comes and goes. */
const RETRY = { first: 10, longest: 500, healthyAfter: 250 };
/** One failure, which a busy machine might cause, is not enough. */
const FAILURES_BEFORE_GIVING_UP = 3;
/** How long the fallback runs before the default link gets another try. */
const FALLBACK_MS = 300_000;
/** After this long, `kill-server` has evidently been interrupted. */
const ENDING_MS = 2000;

class LinkUnusable extends Error {}

function connect(
  kind: LinkKind,
  options: LinkOptions,
  history: LinkHistory,
): Observable<LinkState> {
  if (kind === 'polling') return connectByPolling(options, history);
  if (kind !== 'seat') return connectWithoutSession(kind, options, history);
  return defer(() => import('./seated/seated')).pipe(
    switchMap(({ connectSeated }) => connectSeated(options, history)),
  );
}

/** Keeps the first place in tmux's list of clients taken until the link is up; see first-place.ts. */
function inSecondPlace(server: Server, link$: Observable<LinkState>): Observable<LinkState> {
  return defer(async () => takeFirstPlace(server)).pipe(
    switchMap((first) =>
      link$.pipe(
        tap({
          next: ({ state }) => state !== 'connecting' && first?.destroy(),
          finalize: () => first?.destroy(),
        }),
      ),
    ),
  );
}

/** Why not to connect now, if there is a reason. */
async function reasonToWait(
  { server, isRestart }: LinkOptions,
  history: LinkHistory,
): Promise<LinkState | undefined> {
  let found = await readServerState(server);
  // Any client of ours would hold the server up, so watch only its process.
  if (found?.isEnding) {
    const hasEnded = await waitWhile(() => isRunning(server.pid), ENDING_MS);
    found = hasEnded ? undefined : await readServerState(server);
  }
  if (!found) return { state: 'gone', error: 'the tmux server ended' };
  const mayClaim =
    !history.claimed && (!isRestart || (found.owner && !isDaemon(Number(found.owner))));
  if (!mayClaim && found.owner !== String(process.pid)) {
    const error = found.owner ? `daemon ${found.owner} has taken over` : 'its values were cleared';
    return { state: 'gone', error };
  }
  return found.wantsToExit ? { state: 'waiting' } : undefined;
}

/** Connects again after each end. With `mayGiveUp`, fails if the link has never once worked. */
function keepConnected(
  kind: LinkKind,
  options: LinkOptions,
  history: LinkHistory,
  mayGiveUp: boolean,
): Observable<LinkState> {
  let started = -Infinity;
  let quickEnds = 0;
  let failures: string[] = [];
  let hasWorked = false;

  async function prepare(): Promise<LinkState | undefined> {
    const isFirst = started < 0 && !options.isRestart && !options.server.mayBeLoading;
    started = performance.now();
    const found = isFirst ? undefined : await reasonToWait(options, history);
    // A failure counts against the link only while the server accepts other clients.
    if (found) failures = [];
    if (failures.length < FAILURES_BEFORE_GIVING_UP) return found;
    const [reason] = failures.splice(0).reverse();
    if (mayGiveUp && !hasWorked) throw new LinkUnusable(reason);
    await options.clear(sendOnce(options.server));
    return undefined;
  }

  return defer(prepare).pipe(
    switchMap((found) =>
      found
        ? of(found)
        : inSecondPlace(options.server, connect(kind, options, history)).pipe(
            endWith<LinkState, LinkState[]>({ state: 'connecting' }),
          ),
    ),
    tap(({ send, connection }) => {
      if (send) [hasWorked, failures] = [true, []];
      if (connection) options.server.mayBeLoading = false;
    }),
    catchError((error: unknown) => {
      if (error instanceof LinkUnusable) throw error;
      failures = error instanceof HandshakeFailed ? [...failures, error.message] : [];
      return of<LinkState>({ state: 'connecting', error: messageOf(error) });
    }),
    repeat({
      delay() {
        quickEnds = performance.now() - started < RETRY.healthyAfter ? quickEnds + 1 : 0;
        return timer(backoffDelay(quickEnds, RETRY.first, RETRY.longest));
      },
    }),
    map((state) => ({ ...state, kind })),
    // `status` keeps showing the last error during the next attempt.
    scan<LinkState, LinkState>((last, next) =>
      next.state === 'connecting' && !next.send ? { error: last.error, ...next } : next,
    ),
  );
}

/** Keeps one link to the server, whatever happens to it, for as long as the server is ours. */
export function link(options: LinkOptions): Observable<LinkState> {
  const history: LinkHistory = { visited: false, claimed: false, stalls: 0 };
  const send = sendOnce(options.server);
  const nextTry$ = merge(timer(FALLBACK_MS), options.reloads$);
  const replaceWith = (link$: Observable<LinkState>) =>
    concat(
      of<LinkState>({ state: 'connecting' }),
      defer(async () => send(await linkRemoval(send))).pipe(
        ignoreElements(),
        catchError(() => EMPTY),
      ),
      link$,
    );

  /** Polls until `link$` works, which is tried again now and then, and whenever `start` runs. */
  function fallBack(link$: Observable<LinkState>, error: unknown): Observable<LinkState> {
    const working$ = link$.pipe(
      skipWhile(({ send }) => !send),
      retry({ delay: () => nextTry$ }),
    );
    const repaired$ = nextTry$.pipe(
      take(1),
      switchMap(() => working$),
      share(),
    );
    const polling$ = replaceWith(keepConnected('polling', options, history, false)).pipe(
      map((state) => ({ ...state, fallback: messageOf(error) })),
    );
    return merge(polling$.pipe(takeUntil(repaired$)), repaired$);
  }

  return options.policy$.pipe(
    map((policy) => ({
      kind: chooseLink(policy, options.server.version),
      isDefault: policy.link === 'auto' && policy.seat === 'auto',
    })),
    distinctUntilChanged((a, b) => a.kind === b.kind && a.isDefault === b.isDefault),
    switchMap(({ kind, isDefault }, index) => {
      const chosen$ = defer(() => keepConnected(kind, options, history, isDefault));
      const link$ = chosen$.pipe(catchError((error: unknown) => fallBack(chosen$, error)));
      return index === 0 ? link$ : replaceWith(link$);
    }),
    takeWhile(({ state }) => state !== 'gone', true),
  );
}
