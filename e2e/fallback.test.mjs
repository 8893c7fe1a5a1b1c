// Where the default link cannot work, statusd polls. It never becomes a control client unasked.
import fs from 'node:fs';
import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

const REFUSES = 'echo "mkfifo: not permitted" >&2; exit 1';
const linkOf = async (box) => (await statusOf(box)).link;

/** Returns a client that shows the branch, once the message about the fallback has come and gone. */
async function polling(box, mkfifo = REFUSES) {
  box.script('bin/mkfifo', mkfifo);
  box.server('#{@git_branch}', { cwd: box.repo('repo') });
  const client = await box.attach(undefined, { cols: 300 });
  await shows(client, /statusd: the usual connection to tmux does not work here.*statusd polls/);
  await until(() => (client.type(' '), client.status() === '[main]'));
  return client;
}

test.for([
  ['fails', REFUSES, 'mkfifo: not permitted'],
  ['makes a plain file', ': > "$3"', 'mkfifo made no FIFO'],
])('where mkfifo %s, statusd says why and polls', async ([, script, reason], { box }) => {
  const client = await polling(box, script);
  expect(await linkOf(box)).toMatchObject({ kind: 'polling', state: 'attached', fallback: reason });
  expect(box.tmux('list-clients', '-F', '#{client_name}')).toBe(client.name);
  const { stdout } = await box.statusd(['doctor', '--json']);
  expect(stdout).toContain('polling, with one tmux process per update');
  expect(stdout).toContain(reason);

  box.git('repo', 'switch', '-c', 'next');
  await shows(client, 'next');
  box.tmux('new-window', '-t', 'main:', '-c', box.repo('second', { branch: 'second' }));
  await shows(client, 'second');
  await box.statusd(['stop']);
  await shows(client, '');
});

test('it parks, wakes, outlives closing windows, and ends with the server', async ({ box }) => {
  await (await polling(box)).detach();
  await soon(async () => (await linkOf(box)).state).toBe('parked');
  for (let i = 0; i < 5; i++) {
    box.tmux(...'new -ds t ; new-window -t t: ; kill-session -t t'.split(' '));
  }
  await shows(await box.attach(), 'main');
  box.tmux('kill-server');
  await soon(() => box.processes()).toEqual([]);
});

test('start tries the default link again', async ({ box }) => {
  const client = await polling(box);
  const daemons = box.daemons();
  fs.rmSync(box.path('bin/mkfifo'));
  await box.statusd(['start']);
  await soon(async () => (await linkOf(box)).kind).toMatch(/plain|control/);
  box.git('repo', 'switch', '-c', 'next');
  await shows(client, 'next');
  expect([box.daemons(), (await linkOf(box)).fallback]).toEqual([daemons, undefined]);
});

test('a link that was chosen by name does not fall back, and start says what is wrong', async ({
  box,
}) => {
  box.script('bin/mkfifo', 'echo "mkfifo: not permitted" >&2; exit 1');
  box.config('link = "plain"');
  box.server('', { start: false });
  expect((await box.statusd(['start'])).stderr).toContain('mkfifo: not permitted');
  expect(box.tmux('list-clients')).toBe('');
});
