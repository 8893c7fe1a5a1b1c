import { BehaviorSubject, map } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WrongGuess } from '../../../../../src/features/jobs/job';
import { onChange } from '../../../../../src/features/jobs/on-change/on-change';
import { Clock } from '../../../../../streams/system/clock';
import { useVirtualTime } from '../../../../support/harness.mjs';

async function adopted({ intervalMs = 5000, runMs = 0 } = {}) {
  useVirtualTime();
  const job = {
    output: 'a',
    runs: 0,
    shown: [],
    input$: new BehaviorSubject(0),
    visible$: new BehaviorSubject(true),
    onRefresh() {},
  };
  const tools = {
    runtime: { system: { clock: new Clock() }, refresh: () => job.onRefresh() },
    screen: { clients$: new BehaviorSubject([]), connection: { send: async () => [[job.window]] } },
    async run() {
      const output = (job.runs++, job.output);
      if (runMs) await new Promise((done) => setTimeout(done, runMs));
      return output;
    },
    intervalMs,
  };
  const follow = () => job.input$.pipe(map((value) => ({ value, urgent: job.branch })));
  const treatment = onChange({ inputsOf: async () => [{ id: job.inputId, follow }], draw: String });
  await Promise.all([
    treatment.check({ key: 'k' }, tools),
    vi.advanceTimersByTimeAsync(50 + runMs),
  ]);
  const subscription = treatment.text({ key: 'k' }, tools, job.visible$).subscribe({
    next: ({ text }) => job.shown.push(text),
    error: (error) => (job.error = error),
  });
  onTestFinished(() => subscription.unsubscribe());
  job.after = async (ms) => (await vi.advanceTimersByTimeAsync(ms), [job.shown.at(-1), job.runs]);
  return job;
}

test('at rest a job is rerun after 10 s, and then every five minutes', async () => {
  const { after } = await adopted();
  expect([await after(9000), await after(2000), await after(290_000), await after(10_000)]).toEqual(
    [
      ['a', 1],
      ['a', 2],
      ['a', 2],
      ['a', 3],
    ],
  );
});

test('a change reruns it at once if the last run is an interval ago, but only while it is visible', async () => {
  const job = await adopted();
  await job.after(5000);
  job.output = 'b';
  job.input$.next(1);
  expect(await job.after(50)).toEqual(['b', 2]);
  job.visible$.next(false);
  job.output = 'c';
  job.input$.next(2);
  expect(await job.after(3_600_000)).toEqual(['b', 2]);
  job.visible$.next(true);
  expect(await job.after(50)).toEqual(['c', 3]);
});

test('a second change waits for the interval, unless it is a branch switch', async () => {
  const job = await adopted();
  await job.after(1000);
  job.output = 'b';
  job.input$.next(1);
  expect([await job.after(3900), await job.after(200)]).toEqual([
    ['a', 1],
    ['b', 2],
  ]);
  [job.output, job.branch] = ['c', 'topic'];
  job.input$.next(2);
  expect(await job.after(250)).toEqual(['c', 3]);
});

test('with no interval, a change waits until tmux would redraw', async () => {
  const job = await adopted({ intervalMs: 0 });
  await job.after(1000);
  job.output = 'b';
  job.input$.next(1);
  expect(await job.after(600_000)).toEqual(['a', 1]);
  job.window = 'another';
  expect(await job.after(2100)).toEqual(['b', 2]);
});

test('changes that keep coming do not end a slow run', async () => {
  const job = await adopted({ runMs: 7000 });
  job.output = 'b';
  const timer = setInterval(() => job.input$.next(Date.now()), 1000);
  expect((await job.after(10_000))[0]).toBe('b');
  clearInterval(timer);
});

test('an input that never rests reruns it no more often than status-interval', async () => {
  const job = await adopted();
  const timer = setInterval(() => job.input$.next(Date.now()), 100);
  expect((await job.after(59_000))[1]).toBe(12);
  clearInterval(timer);
});

test('a text that changes with no signal is shown, and the job is handed back', async () => {
  const job = await adopted();
  job.output = 'b';
  expect([await job.after(10_100), job.error]).toEqual([['b', 2], undefined]);
  await job.after(8000);
  expect(job.error).toBeInstanceOf(WrongGuess);
});

test('it is not handed back if the input only had not been polled yet', async () => {
  const job = await adopted();
  job.output = 'b';
  job.onRefresh = () => job.input$.next(1);
  expect([(await job.after(60_000))[0], job.error]).toEqual(['b', undefined]);
});
