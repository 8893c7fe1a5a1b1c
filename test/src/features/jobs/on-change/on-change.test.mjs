import { BehaviorSubject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WrongGuess } from '../../../../../src/features/jobs/job';
import { onChange } from '../../../../../src/features/jobs/on-change/on-change';
import { Clock } from '../../../../../streams/system/clock';
import { useVirtualTime } from '../../../../support/harness.mjs';

async function adopted() {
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
    run: async () => (job.runs++, job.output),
    intervalMs: 5000,
  };
  const treatment = onChange({ inputs: [{ follow: () => job.input$ }], draw: String });
  await treatment.check({ key: 'k' }, tools);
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

test('a change reruns it at once, but only while it is visible', async () => {
  const job = await adopted();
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

test('an input that never rests reruns it no more often than status-interval', async () => {
  const job = await adopted();
  const timer = setInterval(() => job.input$.next(Date.now()), 100);
  const [, early] = await job.after(10_000);
  expect((await job.after(60_000))[1] - early).toBe(12);
  clearInterval(timer);
});

test('a text that changes with no signal is shown, and the job is handed back', async () => {
  const job = await adopted();
  job.output = 'b';
  expect([await job.after(10_100), job.error]).toEqual([['b', 2], undefined]);
  await job.after(3000);
  expect(job.error).toBeInstanceOf(WrongGuess);
});

test('it is not handed back if the input only had not been polled yet', async () => {
  const job = await adopted();
  job.output = 'b';
  job.onRefresh = () => job.input$.next(1);
  expect([(await job.after(60_000))[0], job.error]).toEqual(['b', undefined]);
});
