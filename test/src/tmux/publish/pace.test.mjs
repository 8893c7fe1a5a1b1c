import { map } from 'rxjs';
import { test } from 'vitest';
import { paceOf } from '../../../../src/tmux/publish/pace';
import { Clock } from '../../../../streams/system/clock';
import { marbles } from '../../../support/marbles.mjs';

const withJobs = (intervals, pane = '%0') => ({
  hasJobs: true,
  clients: intervals.map((statusInterval, i) => ({ name: `c${i}`, pane, statusInterval })),
});
const releases = (context$, scheduler) =>
  paceOf(context$, new Clock(scheduler)).pipe(map(() => 'r'));

test.for([[[2]], [[1, 2]], [[2, 0]]])(
  'with intervals of %j, values are released every 2 s',
  ([intervals]) =>
    marbles(({ cold, expectObservable, scheduler }) => {
      const context$ = cold('500ms a', { a: withJobs(intervals) });
      expectObservable(releases(context$, scheduler), '5s !').toBe('2002ms r 1999ms r');
    }),
);

test('with no interval, values are released when a client changes pane, or the last job goes', () =>
  marbles(({ cold, expectObservable, scheduler }) => {
    const [a, b] = [withJobs([0]), withJobs([0], '%1')];
    const context$ = cold('a 999ms a 999ms b 999ms c', { a, b, c: { ...b, hasJobs: false } });
    expectObservable(releases(context$, scheduler), '60s !').toBe('r 1999ms r 999ms r');
  }));
