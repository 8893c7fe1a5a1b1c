import { map, tap } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { Clock } from '../../../streams/system/clock';
import { useVirtualTime } from '../../support/harness.mjs';
import { marbles } from '../../support/marbles.mjs';

const as = (letter) => map(() => letter);

test('intervals share their ticks, whenever they began', () =>
  marbles(({ expectObservable, scheduler }) => {
    const clock = new Clock(scheduler);
    expectObservable(clock.every(100).pipe(as('a')), '^ 450ms !').toBe(
      '102ms a 99ms a 99ms a 99ms a',
    );
    expectObservable(clock.every(200).pipe(as('b')), '30ms ^ 420ms !').toBe('202ms b 199ms b');
    expectObservable(clock.settled$.pipe(as('s'))).toBe('102ms s 99ms s 99ms s 99ms s');
  }));

test('a first tick that is nearly due is skipped for a rate, but not for a deadline', () =>
  marbles(({ expectObservable, scheduler }) => {
    const clock = new Clock(scheduler);
    expectObservable(clock.every(100).pipe(as('a')), '80ms ^ 150ms !').toBe('202ms a');
    expectObservable(clock.everyFromNow(100).pipe(as('b')), '80ms ^ 150ms !').toBe(
      '102ms b 99ms b',
    );
  }));

test.for([
  [50, '1052ms s'],
  [900, '1302ms s'],
])('a tick waits for work that takes %d ms, but not for long', ([takes, settled]) =>
  marbles(({ expectObservable, scheduler }) => {
    const clock = new Clock(scheduler);
    const work = clock.every(1000).pipe(
      tap(() => scheduler.schedule(clock.hold(), takes)),
      as('t'),
    );
    expectObservable(work, '^ 1999ms !').toBe('1002ms t');
    expectObservable(clock.settled$.pipe(as('s'))).toBe(settled);
  }),
);

test.for([8 * 3_600_000, -8 * 3_600_000])(
  'after a jump of %d ms there is no burst and no stall, and no timer once released',
  (jump) => {
    useVirtualTime();
    let ticks = 0;
    const subscription = new Clock().every(1000).subscribe(() => ticks++);
    vi.setSystemTime(Date.now() + jump);
    vi.advanceTimersByTime(5100);
    expect([4, 5]).toContain(ticks);
    subscription.unsubscribe();
    expect(vi.getTimerCount()).toBe(0);
  },
);

test('a timer that repeats and drifts is set again before a tick is 30 ms late', () => {
  useVirtualTime();
  const lateness = [];
  const subscription = new Clock().every(1000).subscribe(() => {
    lateness.push(Date.now() % 1000);
    vi.setSystemTime(Date.now() + 3);
  });
  vi.advanceTimersByTime(50_500);
  subscription.unsubscribe();
  expect(lateness).toHaveLength(50);
  expect(Math.max(...lateness)).toBeLessThan(30);
});
