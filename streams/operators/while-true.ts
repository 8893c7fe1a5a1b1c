import { distinctUntilChanged, EMPTY, switchMap, type Observable } from 'rxjs';

/** Subscribes to `source$` each time the condition becomes true, until it becomes false. */
export function whileTrue<T>(
  condition$: Observable<boolean>,
  source$: Observable<T>,
): Observable<T> {
  return condition$.pipe(
    distinctUntilChanged(),
    switchMap((holds) => (holds ? source$ : EMPTY)),
  );
}
