import { expect, test } from 'vitest';
import { tap } from 'rxjs';
import { Failures } from '../../../src/daemon/failures';
import { ConnectionClosed } from '../../../src/tmux/link/connection';
import { marbles } from '../../support/marbles.mjs';

test('a feature that fails is logged once, listed and restarted, and the others go on', () => {
  marbles(({ cold, expectObservable, expectSubscriptions, flush, scheduler }) => {
    const [logged, seen] = [[], []];
    const failures = new Failures({ error: (_, text) => logged.push(text) }, scheduler);
    const broken$ = cold('-#', {}, new Error('broken'));
    const sound$ = cold('a 599ms b').pipe(tap((value) => seen.push(value)));
    expectObservable(failures.isolateEach({ broken$, sound$ }), '700ms !').toBe('');
    expectSubscriptions(broken$.subscriptions).toBe(['^!', '251ms ^!']);
    flush();
    expect([logged, seen]).toEqual([['broken'], ['a', 'b']]);
    expect(failures.list()).toEqual([{ feature: 'broken$', message: 'broken', age_ms: 448 }]);
  });
});

test('a feature that was waiting for tmux when the link closed is soon restarted, each time', () => {
  marbles(({ cold, expectObservable, expectSubscriptions, flush, scheduler }) => {
    const failures = new Failures({ error() {} }, scheduler);
    const waiting$ = cold('-#', {}, new ConnectionClosed());
    expectObservable(waiting$.pipe(failures.isolate('publishing')), '50ms !').toBe('');
    expectSubscriptions(waiting$.subscriptions).toBe(['^!', '21ms ^!', '42ms ^!']);
    flush();
    expect(failures.list()).toEqual([]);
  });
});

test('an error is listed for a minute, and a closed link is none', () => {
  let now = 0;
  const failures = new Failures({ error() {} }, { now: () => now });
  failures.report('marks', new Error('broken'));
  failures.report('clicks', new ConnectionClosed());
  now = 59_000;
  expect(failures.list().map(({ feature }) => feature)).toEqual(['marks']);
  now = 60_000;
  expect(failures.list()).toEqual([]);
});
