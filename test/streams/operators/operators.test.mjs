import { map, of, tap } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { backoff } from '../../../streams/operators/backoff';
import { cache } from '../../../streams/operators/cache';
import { coalesce } from '../../../streams/operators/coalesce';
import { combineByKey } from '../../../streams/operators/combine-by-key';
import { mergeByKey } from '../../../streams/operators/merge-by-key';
import { onceLasting } from '../../../streams/operators/once-lasting';
import { shareByKey } from '../../../streams/operators/share-by-key';
import { throttle } from '../../../streams/operators/throttle';
import { marbles } from '../../support/marbles.mjs';

describe('shareByKey', () => {
  test('one subscription for a key, replayed to a latecomer and released with the last', () =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const share = shareByKey();
      const source = cold('-a---b---c');
      expectObservable(source.pipe(share('k')), '^---!').toBe('-a');
      expectObservable(source.pipe(share('k')), '---^---!').toBe('---a-b');
      expectObservable(source.pipe(share('k')), '--------^--!').toBe('---------a');
      expectSubscriptions(source.subscriptions).toBe(['^------!', '--------^--!']);
    }));

  test('other keys are apart, and an error frees its key', () =>
    marbles(({ cold, expectObservable }) => {
      const share = shareByKey();
      expectObservable(cold('-#').pipe(share('one'))).toBe('-#');
      expectObservable(cold('--b').pipe(share('two'))).toBe('--b');
      expectObservable(cold('c').pipe(share('one')), '---^').toBe('---c');
    }));

  test('with linger, a subscriber that returns in time finds it running', () =>
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const share = shareByKey({ ms: 3, scheduler });
      const source = cold('a');
      expectObservable(source.pipe(share('k')), '^-!').toBe('a');
      expectObservable(source.pipe(share('k')), '----^-!').toBe('----a');
      expectSubscriptions(source.subscriptions).toBe('^--------!');
    }));
});

describe('cache', () => {
  const staleInCapitals = map(({ value, stale }) => (stale ? value.toUpperCase() : value));

  test.for([
    ['fresh: the source is left alone', '----^', '----(o|)', []],
    ['stale: served, then renewed', '-----^', '-----O-(n|)', ['-----^-!']],
    ['expired: only the new value', '----------^', '------------(n|)', ['----------^-!']],
    ['released during the renewal', '-----^!', '-----O', ['-----^!']],
  ])('%s', ([, subscription, expected, asked]) =>
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const source = cold('--(n|)');
      const slot = { get: () => ({ value: 'o', at: 0 }), set() {} };
      const cached = source.pipe(
        cache({ slot, ttl: 5, staleWhileRevalidate: 5, clock: scheduler }),
        staleInCapitals,
      );
      expectObservable(cached, subscription).toBe(expected);
      expectSubscriptions(source.subscriptions).toBe(asked);
    }),
  );

  test('an entry from the future is not fresh, and the new value is stored', () => {
    let entry = { value: 'o', at: 100 };
    const slot = { get: () => entry, set: (next) => (entry = next) };
    of('n')
      .pipe(cache({ slot, ttl: 1000, clock: { now: () => 7 } }))
      .subscribe();
    expect(entry).toEqual({ value: 'n', at: 7 });
  });
});

describe('throttle', () => {
  test.for([
    ['leading and trailing', 1, 'abc------d', 'a---c----d'],
    ['a steady flood', 1, 'abcdefghi-', 'a---e---i'],
    ['the last value before the end', 1, 'ab|', 'a---(b|)'],
    ['the last value before an error', 1, 'ab#', 'a-(b#)'],
    ['a burst', 2, 'abcd-----ef', 'ab--d----ef'],
  ])('%s', ([, burst, input, expected]) =>
    marbles(({ cold, expectObservable, scheduler }) => {
      expectObservable(cold(input).pipe(throttle(4, scheduler, burst))).toBe(expected);
    }),
  );

  test('releasing drops the source and the held value', () =>
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const source = cold('ab');
      expectObservable(source.pipe(throttle(4, scheduler)), '^-!').toBe('a');
      expectSubscriptions(source.subscriptions).toBe('^-!');
    }));
});

describe('backoff', () => {
  test('doubles up to the longest delay, though each run emits, and stops when released', () =>
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const source = cold('a#');
      expectObservable(source.pipe(backoff({ first: 1, longest: 4, scheduler })), '^ 16ms !').toBe(
        'a-a--a----a----a',
      );
      expectSubscriptions(source.subscriptions).toBe([
        '^!',
        '--^!',
        '-----^!',
        '10ms ^!',
        '15ms ^!',
      ]);
    }));

  test('a long run starts the delays over', () =>
    marbles(({ cold, expectObservable, scheduler }) => {
      expectObservable(
        cold('a---#').pipe(backoff({ first: 1, longest: 4, scheduler })),
        '^ 11ms !',
      ).toBe('a----a----a');
    }));
});

describe('coalesce', () => {
  test('triggers during a run become one more run', () =>
    marbles(({ cold, expectObservable }) => {
      expectObservable(cold('abc------d').pipe(coalesce((x) => cold('---(x|)', { x })))).toBe(
        '---a--b-----d',
      );
    }));

  test('the rest follows the cost, and an urgent trigger overtakes a patient one', () =>
    marbles(({ cold, expectObservable, scheduler }) => {
      const rest = (trigger, cost) => (trigger === 'u' ? 0 : 3 * cost);
      const paced = coalesce((x) => cold('--(x|)', { x }), { rest, scheduler });
      expectObservable(cold('p--p-------p-u').pipe(paced)).toBe('--p-------p----u');
    }));

  test('releasing ends the run', () =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const work = cold('-----|');
      expectObservable(cold('ab').pipe(coalesce(() => work)), '^--!').toBe('');
      expectSubscriptions(work.subscriptions).toBe('^--!');
    }));
});

test('combineByKey gives the latest value of each key, and forgets a key that has gone', () =>
  marbles(({ cold, expectObservable }) => {
    const inner = { a: cold('-1-2'), b: cold('--3') };
    const keys = (...names) => new Map(names.map((name) => [name, name]));
    const combined = cold('x----y', { x: keys('a', 'b'), y: keys('b') }).pipe(
      combineByKey((name) => inner[name]),
      map((latest) => [...latest].flat().join('')),
    );
    expectObservable(combined).toBe('pqrs-t', { p: '', q: 'a1', r: 'a1b3', s: 'a2b3', t: 'b3' });
  }));

test('mergeByKey keeps a subscription while its key stays, and starts new ones before it ends old ones', () => {
  const order = [];
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const inner = { a: cold('a---a'), b: cold('-b---b'), c: cold('c') };
    const keys = (...names) => new Map(names.map((name) => [name, name]));
    const noting = (name) =>
      tap({ subscribe: () => order.push(`+${name}`), unsubscribe: () => order.push(`-${name}`) });
    const merged = cold('x--y', { x: keys('a', 'b'), y: keys('b', 'c') }).pipe(
      mergeByKey((name) => inner[name].pipe(noting(name))),
    );
    expectObservable(merged, '^------!').toBe('ab-c-b');
    expectSubscriptions(inner.a.subscriptions).toBe('^--!');
    expectSubscriptions(inner.b.subscriptions).toBe('^------!');
  });
  expect(order).toEqual(['+a', '+b', '+c', '-a', '-b', '-c']);
});

test('onceLasting drops a value that is replaced before or just after its check', () => {
  const checks = [];
  marbles(({ cold, expectObservable, scheduler }) => {
    const lasting = {
      ms: 4,
      checkMs: 2,
      check: () => checks.push(scheduler.now()),
      isImmediate: (value) => value === 's',
    };
    expectObservable(cold('a-b-s-c----s-d').pipe(onceLasting(lasting, scheduler))).toBe(
      'a---s------s-------d',
    );
  });
  expect(checks).toEqual([10, 17]);
});
