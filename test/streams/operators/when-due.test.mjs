import { map } from 'rxjs';
import { test } from 'vitest';
import { whenDue } from '../../../streams/operators/when-due';
import { marbles } from '../../support/marbles.mjs';

test('a run gets the latest value, no value ends it, and the time is asked again after it', () => {
  marbles(({ hot, cold, expectObservable, expectSubscriptions, scheduler }) => {
    let startedAt = -Infinity;
    const dueAt = (value) => ({ n: Infinity, u: 0 })[value] ?? startedAt + 6;
    function work(value) {
      startedAt = scheduler.now();
      return cold('--(x|)').pipe(map(() => value));
    }
    const source$ = hot('abc----n----------un');
    expectObservable(source$.pipe(whenDue(dueAt, work, scheduler)), '^ 29ms !').toBe(
      '--a-----c-----------u',
    );
    expectSubscriptions(source$.subscriptions).toBe('^ 29ms !');
  });
});
