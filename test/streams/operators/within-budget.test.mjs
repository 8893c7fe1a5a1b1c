import { map, timer } from 'rxjs';
import { test } from 'vitest';
import { withinBudget } from '../../../streams/operators/within-budget';
import { marbles } from '../../support/marbles.mjs';

const values = { t: { settle: 10, longest: 30, end: 600 } };

test.for([
  ['a burst settles into one run', 5, 't 4ms t', '20ms x'],
  ['a steady stream waits no longer than it may', 5, 't 7ms t 7ms t 7ms t 7ms t', '35ms x 11ms x'],
  ['past the budget, a pause ends the wait', 200, 't 299ms t', '210ms x 889ms x'],
  ['with no pause, the budget does', 200, `t${' 499ms t'.repeat(3)}`, '210ms x 1499ms x'],
])('%s', ([, cost, triggers, runs]) =>
  marbles(({ cold, expectObservable, scheduler }) => {
    const work = () => timer(cost, scheduler).pipe(map(() => 'x'));
    expectObservable(cold(triggers, values).pipe(withinBudget(work, scheduler))).toBe(runs);
  }),
);
