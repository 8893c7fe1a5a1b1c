import { BehaviorSubject, concat, defer, finalize, map, NEVER, of, throwError } from 'rxjs';
import { vi } from 'vitest';
import { expect, harness, test, useVirtualTime } from '../../support/harness.mjs';

function withProviders(box, observers, more = {}) {
  const all = harness(box);
  for (const [name, observe] of Object.entries(observers)) {
    const provider = { name, scope: 'path', parts: [{ fields: { value: '' }, observe }], ...more };
    all.runtime.catalog.set(name, { provider, config: {}, origin: 'builtin' });
  }
  return all;
}
const lasting = (value) => concat(of({ values: { value } }), NEVER);

test('a provider that throws is retried with backoff, and one that hangs times out; others go on', async ({
  box,
}) => {
  useVirtualTime();
  let tries = 0;
  const { follow } = withProviders(box, {
    throws() {
      if (++tries < 4) throw new Error(`try ${tries}`);
      return lasting('recovered');
    },
    hangs: () => NEVER,
    fine: () => lasting('fine'),
  });
  const [throws, hangs, fine] = ['throws', 'hangs', 'fine'].map((name) => follow(name));
  await vi.advanceTimersByTimeAsync(6999);
  expect(throws.at(-1)).toMatchObject({ values: {}, error: 'try 3' });
  await vi.advanceTimersByTimeAsync(23_001);
  expect([throws.at(-1).values.value, hangs.at(-1).error]).toEqual([
    'recovered',
    'no value in 30 s',
  ]);
  expect(fine.map(({ values }) => values.value)).toEqual(['fine']);
});

test.for([
  [false, { values: {} }],
  [true, { values: { value: 1 }, stale: true }],
])('after a failure, with keepsLastValues %s', ([keepsLastValues, expected], { box }) => {
  const observe = () =>
    concat(
      of({ values: { value: 1 } }),
      throwError(() => new Error('lost')),
    );
  const { at, ...sample } = withProviders(box, { p: observe }, { keepsLastValues })
    .follow('p')
    .at(-1);
  expect([sample, typeof at]).toEqual([{ ...expected, error: 'lost' }, 'number']);
});

test('places share a stream: attended while any is, restarted once by a refresh, released after the last', async ({
  box,
}) => {
  useVirtualTime();
  const log = [];
  const shared = (context) =>
    defer(() => {
      log.push(context.refreshing() ? 'refresh' : 'start');
      return context.visible$.pipe(
        map((value) => ({ values: { value } })),
        finalize(() => log.push('end')),
      );
    });
  const { follow, runtime } = withProviders(box, { p: (context) => context.share('key', shared) });
  const visible$ = new BehaviorSubject(false);
  const places = [
    follow('p', { place: '/a/x', visible$: of(false) }),
    follow('p', { place: '/a/y', visible$ }),
  ];
  for (const visible of [true, false]) {
    visible$.next(visible);
    expect(places[0].at(-1).values.value).toBe(visible);
  }
  runtime.refresh(['p'], '/elsewhere');
  runtime.refresh(['p'], '/a');
  expect(places[0].at(-1).cause).toBe('refresh');
  for (const place of places) place.stop();
  await vi.advanceTimersByTimeAsync(1000);
  expect([log, runtime.entries.size, vi.getTimerCount()]).toEqual([
    ['start', 'end', 'refresh', 'end'],
    0,
    0,
  ]);
});

test('tmux names are split into provider and field', ({ box }) => {
  const { catalog } = harness(box, { config: '[script.my_job]\ncommand = "x"' }).runtime;
  expect(
    ['memory_swap_percent', 'my_job', 'my_job_value', 'ci_stale', 'cpu_low_icon', 'my'].map(
      (name) => catalog.parseOption(name),
    ),
  ).toEqual([
    { name: 'memory', field: 'swap_percent' },
    { name: 'my_job' },
    { name: 'my_job', field: 'value' },
    { name: 'ci', field: 'stale' },
    undefined,
    undefined,
  ]);
});
