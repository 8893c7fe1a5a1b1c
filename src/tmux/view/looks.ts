import {
  concat,
  distinctUntilChanged,
  map,
  of,
  scan,
  startWith,
  switchMap,
  type Observable,
} from 'rxjs';
import type { Clock } from '../../../streams/system/clock';
import { LOOK_MS, type Pulse } from '../link/connection';
import type { Person } from '../link/people';

const TYPING_LOOK_MS = 1000;
const TYPING_FOR_MS = 15_000;
const STILL_LOOK_MS = 10_000;
/** Longer than `TYPING_FOR_MS`, so that the end of typing is seen in time. */
const STILL_AFTER_PULSES = 8;

/** When anything may have changed: on each tick after a key or output, and seldom once all is still. */
export function beatsOf(pulse$: Observable<Pulse>, clock: Clock): Observable<unknown> {
  return pulse$.pipe(
    map(({ clients, stamps }) => `${clients} ${stamps}`),
    scan((last, pulse) => ({ pulse, same: pulse === last.pulse ? last.same + 1 : 0 }), {
      pulse: '',
      same: 0,
    }),
    map(({ same }) => same >= STILL_AFTER_PULSES),
    startWith(false),
    distinctUntilChanged(),
    switchMap((still, index) => {
      if (still) return clock.everyFromNow(STILL_LOOK_MS);
      const ticks$ = clock.everyFromNow(LOOK_MS);
      return index === 0 ? ticks$ : concat(of(undefined), ticks$);
    }),
  );
}

/** When to look for what tmux does not announce, such as a `cd`: more often while someone types. */
export function looksFor(
  people$: Observable<readonly Person[]>,
  beats$: Observable<unknown>,
  clock: Clock,
): Observable<unknown> {
  return people$.pipe(
    map((people) =>
      people.some(({ activity }) => Math.abs(clock.now() - 1000 * activity) < TYPING_FOR_MS),
    ),
    distinctUntilChanged(),
    switchMap((typing) => (typing ? clock.everyFromNow(TYPING_LOOK_MS) : beats$)),
  );
}
