import {
  Observable,
  ReplaySubject,
  share,
  Subject,
  switchMap,
  takeUntil,
  throwError,
  timer,
} from 'rxjs';
import type { System } from '../../system/system';
import { followModule, type Found } from './module';
import { runPlugin, type PluginProcess } from './process';

/** Long enough for a `cd`. Shorter than the first retry, so that a plugin that failed starts afresh. */
const LINGER_MS = 500;

/** One saved state of a plugin's files. Its subscribers share a process, which runs only for them. */
export type Version = Observable<PluginProcess>;

/** A version now, and another after each save. The process of the one before is ended. */
export function followVersions(
  system: System,
  module: string,
  printed: (text: string) => void,
): Observable<Version> {
  const imported$ = new Subject<readonly string[]>();
  const events = { printed, imported: (files: readonly string[]) => imported$.next(files) };
  const start = (found: Found) =>
    'problem' in found
      ? throwError(() => new Error(found.problem))
      : runPlugin(system, found, events);
  return followModule(system, module, imported$).pipe(
    switchMap(
      (found) =>
        new Observable<Version>((subscriber) => {
          const replaced$ = new ReplaySubject<void>(1);
          subscriber.next(
            start(found).pipe(
              takeUntil(replaced$),
              share({
                connector: () => new ReplaySubject(1),
                resetOnRefCountZero: () => timer(LINGER_MS, system.clock.scheduler),
              }),
            ),
          );
          return () => replaced$.next();
        }),
    ),
  );
}
