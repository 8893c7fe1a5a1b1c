import {
  catchError,
  concat,
  defer,
  map,
  NEVER,
  of,
  throwError,
  timeout,
  type Observable,
} from 'rxjs';
import { backoff } from '../operators/backoff';
import { failure } from './poll';
import type { Sample } from './provider';
import type { Clock } from '../system/clock';

/** Processes, files and requests have shorter timeouts of their own; this catches the rest. */
const FIRST_SAMPLE_MS = 30_000;
const RETRY = { first: 1000, longest: 60_000 };

/** Makes a provider's stream one that never fails or ends: an error is a sample, then a retry. */
export function supervise(observe: () => Observable<Sample>, clock: Clock): Observable<Sample> {
  const { scheduler } = clock;
  const silence = () => throwError(() => new Error(`no value in ${FIRST_SAMPLE_MS / 1000} s`));
  const attempts = defer(observe).pipe(
    timeout({ first: FIRST_SAMPLE_MS, with: silence, scheduler }),
    catchError((error: unknown) =>
      concat(
        of(failure(error)),
        throwError(() => error),
      ),
    ),
    backoff({ ...RETRY, scheduler }),
  );
  return concat(attempts, NEVER).pipe(
    map((sample) => ({ ...sample, at: sample.at ?? clock.now() })),
  );
}

/** What to show for a sample that failed: nothing, or the last values marked as stale. */
export function afterFailure(failed: Sample, last: Sample | undefined): Sample {
  if (!last || Object.keys(last.values).length === 0) return failed;
  return { ...failed, values: last.values, exact: last.exact, at: last.at, stale: true };
}
