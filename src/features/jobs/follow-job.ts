import {
  catchError,
  combineLatest,
  defer,
  distinctUntilKeyChanged,
  EMPTY,
  ignoreElements,
  map,
  merge,
  of,
  repeat,
  retry,
  scan,
  startWith,
  Subject,
  switchMap,
  take,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { shared } from '../../../streams/operators/shared';
import { messageOf } from '../../../streams/system/errors';
import { ConnectionClosed } from '../../tmux/link/connection';
import type { Screen } from '../feature';
import { check, decide } from './decide';
import { nextState, UNCHECKED, type JobEvent, type JobState } from './life-cycle';
import { verdictOutdated } from './outdated';
import { handBackOnError } from './source';
import { toolsFor, type JobContext } from './tools';

/** A query can fail because a window has just closed. */
const RETRY = { count: 2, ms: 200 };

/** Compares an adopted job's text with the job's own from time to time. */
function rechecks(context: JobContext, screen: Screen, state: JobState): Observable<JobEvent> {
  const { verdict, examination, settings, checkedAt } = state;
  if (verdict.state !== 'adopted' || !examination || !verdict.treatment.recheckMs) return EMPTY;
  const { treatment } = verdict;
  const { recheckMs = 0 } = treatment;
  const { clock } = context.runtime.system;
  const check$ = defer(() =>
    check(treatment, examination, toolsFor(context, screen, settings)),
  ).pipe(repeat({ delay: () => timer(recheckMs, clock.scheduler) }));
  return timer(Math.max(0, checkedAt + recheckMs - clock.now()), clock.scheduler).pipe(
    switchMap(() => check$),
    map((): JobEvent => ({ type: 'checked', at: clock.now() })),
    handBackOnError(context, treatment),
  );
}

function workFor(context: JobContext, screen: Screen, state: JobState): Observable<JobEvent> {
  return state.isOutdated
    ? defer(() => decide(context, screen, state))
    : merge(
        rechecks(context, screen, state),
        verdictOutdated(context.runtime.system, screen, state).pipe(
          map((): JobEvent => ({ type: 'outdated' })),
        ),
      );
}

/**
 * One job's state. It is examined and supervised while `active$` gives a screen, and keeps its
 * verdict in between. An error leaves this job with tmux, and affects no other.
 */
export function followJob(
  given: Omit<JobContext, 'tell'>,
  events$: Observable<JobEvent>,
  active$: Observable<Screen | undefined>,
): Observable<JobState> {
  return defer(() => {
    const results$ = new Subject<JobEvent>();
    const context = { ...given, tell: (event: JobEvent) => results$.next(event) };
    const { scheduler } = context.runtime.system.clock;
    const state$ = merge(results$, events$).pipe(
      scan(nextState, UNCHECKED),
      startWith(UNCHECKED),
      shared(),
    );
    const workOn = (screen: Screen) =>
      // The pause lets several changes that come together start only one round.
      timer(0, scheduler).pipe(
        switchMap(() => state$.pipe(take(1))),
        switchMap((state) => workFor(context, screen, state)),
        retry({ count: RETRY.count, delay: () => timer(RETRY.ms, scheduler) }),
        catchError((error: unknown) =>
          error instanceof ConnectionClosed
            ? EMPTY
            : of<JobEvent>({
                type: 'error',
                reason: `statusd cannot examine it: ${messageOf(error)}`,
              }),
        ),
      );
    const work$ = combineLatest([active$, state$.pipe(distinctUntilKeyChanged('round'))]).pipe(
      switchMap(([screen]) => (screen ? workOn(screen) : EMPTY)),
      tap(context.tell),
      ignoreElements(),
    );
    return merge(state$, work$);
  });
}
