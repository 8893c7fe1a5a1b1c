import {
  catchError,
  defer,
  EMPTY,
  exhaustMap,
  filter,
  finalize,
  map,
  of,
  switchMap,
  timer,
  merge,
  Observable,
} from 'rxjs';
import { messageOf } from '../system/errors';
import { abortable } from '../operators/abortable';
import type { Origin, Sample, StreamContext } from './provider';

/** Long enough for a kernel counter to move, short enough to go unnoticed. */
const FIRST_RATE_MS = 100;

export const NO_DATA: Sample = { values: {} };
export const LOADING: Sample = { values: {}, loading: true };

export const START: Origin = { cause: 'start', urgency: 'event' };
export const TICK: Origin = { cause: 'tick', urgency: 'tick' };

export function failure(error: unknown): Sample {
  return { values: {}, error: messageOf(error) };
}

/** Runs `source` only while someone can see the value. */
export function whileVisible<T>(context: StreamContext, source: Observable<T>): Observable<T> {
  return context.visible$.pipe(switchMap((visible) => (visible ? source : EMPTY)));
}

/** One subscriber, where `map` and `startWith` would put three on the path of every tick. */
function origins(context: StreamContext, interval: number): Observable<Origin> {
  return new Observable((subscriber) => {
    subscriber.next(START);
    return context.clock.every(interval).subscribe(() => subscriber.next(TICK));
  });
}

/** A sample now and on every tick. */
export function poll(
  context: StreamContext,
  interval: number,
  read: () => Sample,
): Observable<Sample> {
  return origins(context, interval).pipe(map((origin) => ({ ...read(), ...origin })));
}

/** Slow work that a tick started. The tick waits for it, and a failure affects only this tick. */
export function tickWork(context: StreamContext, origin: Origin, work: Observable<Sample>) {
  return defer(() =>
    work.pipe(
      catchError((error: unknown) => of(failure(error))),
      map((sample): Sample => ({ ...sample, ...origin })),
      finalize(context.clock.hold()),
    ),
  );
}

/** As `poll`, for a read that takes time. Ticks that fall during a read are skipped. */
export function pollAsync(
  context: StreamContext,
  interval: number,
  read: (signal: AbortSignal) => Promise<Sample>,
): Observable<Sample> {
  return origins(context, interval).pipe(
    exhaustMap((origin) => tickWork(context, origin, abortable(read))),
  );
}

/**
 * For a number that is the difference of two readings: the second comes soon after the first.
 * `read` returns nothing until it has both.
 */
export function pollRate(
  context: StreamContext,
  interval: number,
  read: () => Sample | undefined,
): Observable<Sample> {
  const second = timer(FIRST_RATE_MS, context.clock.scheduler).pipe(map(() => START));
  return merge(origins(context, interval), second).pipe(
    map((origin) => {
      const sample = read();
      return sample && { ...sample, ...origin };
    }),
    filter(Boolean),
  );
}
