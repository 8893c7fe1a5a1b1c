import {
  catchError,
  debounceTime,
  defer,
  distinctUntilChanged,
  expand,
  filter,
  finalize,
  map,
  merge,
  mergeMap,
  NEVER,
  of,
  switchScan,
  take,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import * as v from 'valibot';
import { abortable } from '../../operators/abortable';
import type { StreamContext } from '../../runtime/provider';
import type { ForgeClient } from '../client/client';
import { createForgeAccess } from '../client/requester';
import {
  INITIAL,
  step,
  timeUntilDue,
  updateOf,
  type Cached,
  type PollEvent,
  type PollState,
} from './poll-state';
import type { PollUpdate, Resource } from './resource';

/** Activity matters on a scale of minutes, so most key presses need not restart the timer. */
const ACTIVITY_GAP_MS = 10_000;
/** A tool empties its file before it writes it. */
const SAVE_MS = 100;

/** Emits when the user signs in or out, or switches accounts. */
function tokenChanges(context: StreamContext, clients: readonly ForgeClient[]) {
  const changes = clients.map((client) => {
    const files = client.host.forge.signIn.files(context);
    return merge(...files.map((path) => context.watcher.file(path))).pipe(
      debounceTime(SAVE_MS, context.clock.scheduler),
      mergeMap(() => client.hasNewToken().catch(() => false)),
    );
  });
  return merge(...changes).pipe(filter(Boolean));
}

export function cacheOf<T extends object>(context: StreamContext, resource: Resource<T>) {
  const { slotFor } = context.singleton(createForgeAccess);
  const schema = () =>
    v.intersect([resource.schema(), v.object({ since: v.number(), cost: v.optional(v.number()) })]);
  const slots = resource.keys.map((key) => slotFor<Cached<T>>(key, schema));
  return { slots, cached: () => slots.map((slot) => slot.get()).find(Boolean) };
}

/**
 * Polls a resource while it is attended. `pushes$` gives the time of each push that may change it,
 * and `outdated$` asks for one fetch now. The decisions are in `poll-state.ts`; this file supplies the events.
 */
export function poll<T extends object>(
  context: StreamContext,
  resource: Resource<T>,
  pushes$: Observable<number> = NEVER,
  outdated$: Observable<unknown> = NEVER,
): Observable<PollUpdate<T>> {
  type Event = PollEvent<T>;
  const { clock } = context;
  const { clientFor, requesterFor } = context.singleton(createForgeAccess);
  const clients = [...new Set(resource.hosts.map(clientFor))];
  const { slots, cached } = cacheOf(context, resource);
  const spacing = (at: number) => Math.max(0, ...clients.map((client) => client.spacing(at)));
  const policy = { ...resource, spacing };
  if (context.refreshing()) for (const client of clients) client.forget();
  const forced =
    context.refreshing() || (cached()?.at ?? Infinity) < (resource.outdatedBefore ?? 0);

  const fetch = ({ entry }: PollState<T>) =>
    abortable(async (signal): Promise<Event> => {
      const requester = requesterFor(resource, signal);
      const result = await resource.fetch(requester, entry?.value);
      return { type: 'fetched', result, cost: requester.requests() };
    }).pipe(catchError((error: unknown) => of<Event>({ type: 'failed', error })));

  function nextEvent(state: PollState<T>): Observable<Event> {
    const wait = timeUntilDue(policy, state, clock.now());
    if (wait <= 0) return fetch(state);
    // Activity may shorten the wait. It also corrects a timer that stood still during a suspend.
    const activity$ = context.activity$.pipe(
      filter(() => Math.abs(clock.now() - state.activeAt) >= ACTIVITY_GAP_MS),
      map((): Event => ({ type: 'activity' })),
    );
    const timer$ = timer(wait, clock.scheduler).pipe(map((): Event => ({ type: 'timer' })));
    return merge(activity$, timer$).pipe(take(1));
  }

  const apply = (state: PollState<T>, event: Event) => step(policy, state, event, clock.now());
  const pollFrom = (first: PollState<T>) =>
    defer(() => {
      for (const client of clients) client.pollers++;
      return of(first);
    }).pipe(
      expand((state) => nextEvent(state).pipe(map((event) => apply(state, event)))),
      finalize(() => clients.forEach((client) => client.pollers--)),
    );

  // Each of these cancels a fetch in progress. Pushes come first, since a push that is already
  // known makes the cached result outdated.
  const interrupts$ = merge(
    pushes$.pipe(
      distinctUntilChanged((latest, at) => at <= latest),
      map((at): Event => ({ type: 'push', at })),
    ),
    outdated$.pipe(map((): Event => ({ type: 'outdated' }))),
    tokenChanges(context, clients).pipe(map((): Event => ({ type: 'token' }))),
    context.visible$.pipe(
      map((visible): Event => ({ type: 'visible', visible, cached: cached() })),
    ),
  );
  return interrupts$.pipe(
    switchScan(
      (state: PollState<T>, event) => {
        const next = apply(state, event);
        return next.visible ? pollFrom(next) : of(next);
      },
      { ...INITIAL, forced, entry: cached() },
    ),
    tap(({ lastEvent, entry }) => lastEvent === 'fetched' && entry && slots[0]?.set(entry)),
    filter(({ lastEvent }) => lastEvent !== 'timer' && lastEvent !== 'activity'),
    map((state) => updateOf(policy, state, clock.now())),
  );
}
