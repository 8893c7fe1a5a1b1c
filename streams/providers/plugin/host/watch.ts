import {
  catchError,
  defaultIfEmpty,
  from,
  map,
  Observable,
  switchAll,
  tap,
  throwError,
  timeout,
} from 'rxjs';
import type { Plugin, Subscribable, WatchContext } from '../../../../plugin';
import { throttle } from '../../../operators/throttle';
import { timerScheduler } from '../../../system/scheduler';
import { floodMeter, volumeMeter } from './limits';
import { describeValue, valuesOf } from './values';

/** Less than the runtime's own timeout, which cannot name a line. */
export const FIRST_VALUE_MS = 25_000;
const PACE = { ms: 250, burst: 4 };
/** The reason with which each `signal` is aborted. */
const NOT_WANTED = new DOMException('The values are no longer wanted.', 'AbortError');

/** An error that only says that statusd has aborted the `signal`. */
export const isAbort = (error: unknown) =>
  error === NOT_WANTED || (error instanceof Error && error.cause === NOT_WANTED);

/** Gives an error its file and line. `running` is what `watch` returned. */
export type Blame = (error: unknown, running?: unknown) => string;

const hasMethod = (value: unknown, key: PropertyKey) =>
  typeof Reflect.get(Object(value) as object, key) === 'function';

function observableOf(updates: unknown): Observable<unknown> {
  if (hasMethod(updates, Symbol.asyncIterator)) return from(updates as AsyncIterable<unknown>);
  if (hasMethod(updates, 'subscribe')) {
    return new Observable((subscriber) =>
      (updates as Subscribable<unknown>).subscribe({
        next: (value) => subscriber.next(value),
        error: (error) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );
  }
  throw new Error(
    `watch returned ${describeValue(updates)}; write it as \`async *watch\`, or return an observable`,
  );
}

/** One call of a plugin's `watch`: its values, checked and paced. It fails with the text of `blame`. */
export function watchValues(
  plugin: Plugin,
  fields: readonly string[],
  context: Omit<WatchContext, 'signal'>,
  { blame, stop }: { blame: Blame; stop: (reason: string) => void },
): Observable<ReturnType<typeof valuesOf>> {
  return new Observable((subscriber) => {
    const controller = new AbortController();
    const [countValue, countBytes] = [floodMeter('yielded'), volumeMeter()];
    let running: unknown;
    const start = async () => {
      running = await plugin.watch({ ...context, signal: controller.signal });
      return observableOf(running);
    };
    const silence = () =>
      throwError(
        () => new Error(`no value in ${FIRST_VALUE_MS / 1000} s; yield {} while there is none`),
      );
    subscriber.add(() => controller.abort(NOT_WANTED));
    return from(start())
      .pipe(
        switchAll(),
        timeout({ first: FIRST_VALUE_MS, with: silence, scheduler: timerScheduler }),
        defaultIfEmpty({}),
        map((yielded) => valuesOf(yielded, fields)),
        tap((message) => {
          const flood = countValue() ?? countBytes(Buffer.byteLength(JSON.stringify(message)));
          if (flood) stop(blame(new Error(`${flood}; yield less, or less often`), running));
        }),
        catchError((error: unknown) => throwError(() => blame(error, running))),
        throttle(PACE.ms, timerScheduler, PACE.burst),
      )
      .subscribe(subscriber);
  });
}
