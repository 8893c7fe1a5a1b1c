import { distinctUntilChanged, map, type Observable } from 'rxjs';
import type { Sitting } from '../link/seated/keep-seat';

export const inAttachedSessions = (format: string) => `#{S:#{?session_attached,${format},}}`;

/**
 * How to have a subscription's format expanded wherever people are. tmux does that every second,
 * and a loop over sessions doubles the cost, so there is none while all sit with the link.
 */
export function forPeople(sitting$: Observable<Sitting>): Observable<(format: string) => string> {
  return sitting$.pipe(
    map(({ people, sessionId }) => people.every(({ session }) => session === sessionId)),
    distinctUntilChanged(),
    map((together) => (together ? String : inAttachedSessions)),
  );
}
