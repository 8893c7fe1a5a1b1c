import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { onTestFinished } from 'vitest';
import { Feeder } from '../../../../../src/tmux/link/sessionless/feeder';
import { expect, test, until } from '../../../../support/harness.mjs';

function feederIn(box) {
  const [fifo, errors] = [box.path('fifo'), []];
  execFileSync('mkfifo', [fifo]);
  const feeder = new Feeder({ fifo, ready: 'ready' }, (error) => errors.push(error?.message));
  onTestFinished(() => feeder.close());
  const read = async () => (await box.run('cat', [fifo])).stdout.split('\n');
  return { feeder, errors, fifo, read };
}

test('a turn waits for its reader, and gets its lines and the next turns', async ({ box }) => {
  const { feeder, errors, fifo, read } = feederIn(box);
  expect([feeder.isTurn('other'), feeder.isTurn('ready 3')]).toEqual([false, true]);
  feeder.write(['first', 'second']);
  const [first, second, next, end] = await read();
  expect([first, second, end]).toEqual(['first', 'second', '']);
  expect(next).toContain(`'ready 4' ; source-fi '${fifo}'`);
  feeder.isTurn('ready 4');
  expect(errors).toEqual([]);
});

test('a large batch waits for a turn that brings no more turns', async ({ box }) => {
  const { feeder, read } = feederIn(box);
  // More than a pipe holds, so that it takes several writes.
  const long = 'x'.repeat(300_000);
  feeder.isTurn('ready 10');
  feeder.write([long]);
  expect(await read()).toEqual([expect.stringContaining('ready 11'), '']);
  feeder.isTurn('ready 11');
  expect(feeder.resume()).toBe(true);
  expect((await read()).join() === `${long},`).toBe(true);
  feeder.isTurn('ready 11');
  expect(feeder.resume()).toBe(false);
});

test('at the greatest depth a turn gets no more turns, so the loop runs out', async ({ box }) => {
  const { feeder, read } = feederIn(box);
  feeder.isTurn('ready 11');
  feeder.write(['only']);
  expect(await read()).toEqual(['only', '']);
});

test('a turn that begins before the last one was written is an error', ({ box }) => {
  const { feeder, errors } = feederIn(box);
  feeder.isTurn('ready 1');
  expect(errors.length).toBe(0);
  feeder.isTurn('ready 1');
  expect(errors.length).toBe(1);
});

test('a regular file in place of the FIFO is an error, and gets no text', async ({ box }) => {
  const { feeder, errors, fifo } = feederIn(box);
  box.write('fifo', '');
  feeder.write(['line']);
  await until(() => errors.length > 0);
  expect([errors, box.read('fifo')]).toEqual([[`${fifo} is no longer a FIFO`], '']);
});

test('closing removes the FIFO', ({ box }) => {
  const { feeder, fifo } = feederIn(box);
  feeder.write(['never read']);
  feeder.close();
  expect(fs.existsSync(fifo)).toBe(false);
});
