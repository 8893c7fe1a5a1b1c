import { map, merge } from 'rxjs';
import { test } from 'vitest';
import { withRetries } from '../../../streams/operators/with-retries';
import { marbles } from '../../support/marbles.mjs';

/** `x` is a failure. Each run takes the next of `results`. */
function runs({ hot, scheduler }, ticks, results) {
  const ticks$ = hot(ticks);
  const run = (retries$) => merge(retries$, ticks$).pipe(map((_, i) => results[i]));
  return withRetries(run, { isFailure: (one) => one === 'x', first: 2, interval: 8, scheduler });
}

test.for([
  [
    'delays double, until the interval is as short',
    't---------t------',
    'xxxx',
    'x-x---x---x------',
  ],
  ['a success starts them over', 't-------t---', 'xaxb', 'x-a-----x-b-'],
  ['a regular run that succeeds cancels the retry', 'tt----', 'xa', 'xa----'],
])('%s', ([, ticks, results, expected]) => {
  marbles((helpers) => helpers.expectObservable(runs(helpers, ticks, results)).toBe(expected));
});

test('there is no retry after the subscription ends', () => {
  marbles((helpers) => helpers.expectObservable(runs(helpers, 't', 'xx'), '^!').toBe('x'));
});
