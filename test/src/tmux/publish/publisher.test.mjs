import { expect, test, vi } from 'vitest';
import { Publisher } from '../../../../src/tmux/publish/publisher';
import { quote } from '../../../../src/tmux/link/quote';
import { Clock } from '../../../../streams/system/clock';
import { useVirtualTime } from '../../../support/harness.mjs';

const cpu = { kind: 'option', name: '@cpu', id: 'cpu' };
const git = { kind: 'pane', name: '@git', id: 'git' };

async function publishing(reply = async () => {}) {
  useVirtualTime();
  const lines = [];
  const clock = new Clock();
  const send = (commands) => {
    const values = commands.filter(([, , name]) => !name?.startsWith('STATUSD_COPY_'));
    lines.push(values.map((command) => command.map(quote).join(' ')).join(' ; '));
    return lines.at(-1).includes('NAMES') ? Promise.resolve() : reply(lines.at(-1));
  };
  const publisher = new Publisher({ clock, send, onWrite() {}, onError() {} });
  publisher.own([cpu, git]);
  await vi.advanceTimersByTimeAsync(100);
  lines.length = 0;
  const take = (target, text, more) =>
    publisher.take({ target, text, panes: [''], urgency: 'event', loading: false, ...more });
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
  clock.every(1000).subscribe(() => take(cpu, `${++n}`, { urgency: 'tick' }));
  expect(await after(1400)).toEqual(['set-option -g @cpu 1']);
  take(git, 'late', { urgency: 'tick' });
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

test('a refused write is sent again until tmux takes it, and holds up no other', async () => {
  let isRefusing = true;
  const { take, after } = await publishing(async (line) => {
    if (isRefusing && line.includes('@cpu')) throw new Error('refused');
  });
  take(cpu, '1');
  take(git, 'main');
  await after(0);
  expect(await after(100)).toEqual(['set-option -g @cpu 1', 'set-option -g @git main']);
  expect(await after(200 + 400)).toEqual(Array(2).fill('set-option -g @cpu 1'));
  isRefusing = false;
  expect(await after(60_000)).toEqual(['set-option -g @cpu 1']);
});

test('a refused write never replaces a newer value, or brings back a name', async () => {
  const { publisher, take, after } = await publishing(async (line) => {
    if (line.includes('old')) throw new Error('refused');
  });
  take(cpu, 'old');
  take(git, 'old');
  await after(0);
  take(cpu, 'new');
  publisher.own([cpu]);
  expect((await after(60_000)).join()).not.toContain('old');
});

test('beside a job, periodic options wait for the interval, and events do not', async () => {
  const { publisher, take, after } = await publishing();
  const interval = { name: 'status-interval', value: '5', scope: ['-g'] };
  publisher.context = { clients: [{ name: 'a', statusInterval: 5 }], hasJobs: true, interval };
  const quiet = { kind: 'variable', name: '@load', id: 'load' };
  publisher.own([cpu, git, quiet]);
  await after(100);
  take(cpu, '1', { urgency: 'tick' });
  take(quiet, '1', { urgency: 'tick' });
  expect(await after(9000)).toEqual(['set-environment -gh @load 1']);
  publisher.release();
  expect(await after(2000)).toEqual([
    expect.stringMatching(/^set-option -g @cpu 1 ; '%if' .* 'set-opti -q -g status-interval 5'$/),
  ]);
  take(cpu, '2', { urgency: 'timer' });
  expect(await after(9000)).toEqual([]);
  take(git, 'main');
  expect(await after(0)).toEqual(['set-option -g @cpu 2 ; set-option -g @git main']);
});

test('a table is computed once for many changes, and only its differences are sent', async () => {
  const { publisher, after } = await publishing();
  const table = { kind: 'table', name: '@t_', id: 't' };
  publisher.own([table]);
  await after(100);
  const entries = vi.fn();
  async function sent(wanted, inputs = ['view']) {
    entries.mockReturnValue(wanted && new Map(Object.entries(wanted)));
    for (const input of inputs) {
      publisher.takeTable({ table, input, entries, urgency: 'event', loading: false });
    }
    return (await after(0)).join();
  }
  expect(await sent({ a: '1', b: '2' }, ['x', 'y', 'z'])).toMatch(/@t_a 1 ; .*@t_b 2$/);
  expect(entries).toHaveBeenCalledOnce();
  expect(await sent({ a: '1', c: '3' })).toMatch(/^\S+ -gh @t_c 3 ; \S+ -gu @t_b$/);
  expect(await sent(undefined)).toBe('');
  expect(await sent({ a: '1', c: '3' })).toBe('');
});
