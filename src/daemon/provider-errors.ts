import { ignoreElements, mergeWith, scan, startWith, tap, type Observable } from 'rxjs';
import { placeName, type Place } from '../../streams/runtime/place';
import type { Runtime } from '../../streams/runtime/runtime';
import type { Log } from './process/log';

export type LastErrors = ReadonlyMap<string, { message: string; place: Place; at: number }>;

const MOST_LAST_ERRORS = 1000;

/** Logs each provider's errors and other lines, and keeps its last error. */
export function followProviderErrors(
  { errors$, logged$, system }: Runtime,
  { logger }: Log,
): Observable<LastErrors> {
  const none: LastErrors = new Map();
  const lines$ = logged$.pipe(
    tap(({ name, message }) => logger.debug({ provider: name }, message)),
    ignoreElements(),
  );
  return errors$.pipe(
    tap(({ name, place, message }) =>
      logger.error({ provider: name, path: placeName(place) || undefined }, message),
    ),
    scan(
      (last, { name, place, message }) =>
        new Map([...last].slice(-MOST_LAST_ERRORS)).set(name, {
          message,
          place,
          at: system.clock.now(),
        }),
      none,
    ),
    startWith(none),
    mergeWith(lines$),
  );
}
