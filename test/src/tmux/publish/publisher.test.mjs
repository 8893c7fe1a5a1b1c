import { expect, test, vi } from 'vitest';
import { Publisher } from '../../../../src/tmux/publish/publisher';
import { commandLine } from '../../../../src/tmux/link/quote';
import { Clock } from '../../../../streams/system/clock';
import { useVirtualTime } from '../../../support/harness.mjs';

const cpu = { kind: 'option', name: '@cpu', id: 'cpu' };
const git = { kind: 'pane', name: '@git', id: 'git' };

async function publishing(reply = async () => {}) {
  useVirtualTime();
  const lines = [];
  const clock = new Clock();
  const send = (commands) => {
    lines.push(commandLine(commands));
    return lines.at(-1).includes('NAMES') ? Promise.resolve() : reply();
  };
  const publisher = new Publisher({ clock, send, redraw: () => [], onWrite() {}, onError() {} });
  publisher.own([cpu, git]);
  await vi.advanceTimersByTimeAsync(100);
  lines.length = 0;
  const take = (target, text, more) =>
    publisher.take({ target, text, panes: [''], cause: 'event', loading: false, ...more });
  const after = async (ms) => (await vi.advanceTimersByTimeAsync(ms), lines.splice(0));
  return { publisher, clock, take, after };
}

test('changes go on one line, and what is unchanged or changed back is not sent', async () => {
  const { take, after } = await publishing();
  take(cpu, '1');
  take(git, 'main', { panes: ['%1', ''] });
  expect(await after(0)).toEqual([
    "set-option -g @cpu 1 ; set-option -pq -t '%1' @git main ; set-option -g @git main",
  ]);
  for (const text of ['1', '2', '1']) take(cpu, text);
  expect(await after(5000)).toEqual([]);
});

test('a placeholder waits a moment for its value, and is sent if none comes', async () => {
  const { take, after } = await publishing();
  take(git, '', { loading: true });
  expect(await after(5)).toEqual([]);
  take(git, 'main');
  expect(await after(0)).toEqual(['set-option -g @git main']);
  take(git, '', { loading: true });
  expect(await after(20)).toEqual(["set-option -g @git ''"]);
});

test("a slow result waits for the next tick's line, if this tick has had one", async () => {
  const { clock, take, after } = await publishing();
  let n = 0;
  clock.every(1000).subscribe(() => take(cpu, `${++n}`, { cause: 'tick' }));
  expect(await after(1400)).toEqual(['set-option -g @cpu 1']);
  take(git, 'late', { cause: 'tick' });
  expect(await after(1000)).toEqual(['set-option -g @git late ; set-option -g @cpu 2']);
});

test('behind a line that is not answered, only the latest value waits', async () => {
  let answer;
  const { take, after } = await publishing(() => new Promise((done) => (answer = done)));
  const sent = [];
  for (let n = 0; n < 100; n++) {
    take(cpu, `${n}`);
    sent.push(...(await after(10)));
  }
  answer();
  expect([...sent, ...(await after(0))]).toEqual(['set-option -g @cpu 0', 'set-option -g @cpu 99']);
});

test('a name that is no longer wanted is cleared from the panes that still exist', async () => {
  const { publisher, take, after } = await publishing();
  take(git, 'main', { panes: ['%1', '%2'] });
  await after(0);
  publisher.keepPanes(new Set(['%2']));
  publisher.own([cpu]);
  expect(await after(20)).toEqual([
    "set-option -gqu @git ; set-option -pqu -t '%2' @git ; set-environment -gh STATUSD_NAMES 'option:@cpu'",
  ]);
});
