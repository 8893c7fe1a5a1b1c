import fs from 'node:fs';
import { CLI } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

/** What a command sends to a terminal of this width, as lines with no escape sequences. */
async function onTerminal(box, cols, ...args) {
  const screen = box.terminal(
    'sh',
    ['-c', '"$@"; echo end; read x', 'sh', CLI, '-S', box.socket, ...args],
    { cols },
  );
  await soon(() => screen.raw).toMatch(/end\r\n$/);
  return screen.raw
    .replace(/\x1b\[[\d;]*m/g, '')
    .split('\r\n')
    .slice(0, -2);
}
const wordsOf = (text) => text.split(/\s+/).filter(Boolean).sort();

test("help leads with a newcomer's commands, and each command's has an example", async ({
  box,
}) => {
  const { stdout } = await box.statusd(['--help']);
  const commands = stdout.slice(stdout.indexOf('Get started:'), stdout.indexOf('Example:'));
  const names = commands.match(/(?<=^ {2})(?!help)[a-z]+/gm);
  expect([names.slice(0, 3), names.length, commands.match(/^\S/gm).length]).toEqual([
    ['setup', 'themes', 'demo'],
    31,
    7,
  ]);
  for (const name of names) {
    expect((await box.statusd([name, '--help'])).stdout).toMatch(/\nExample:\n .*statusd/);
  }
});

test.for(['--help', 'get --help', 'providers hostname', 'doctor'])(
  '%s wraps between words at any width',
  async (line, { box }) => {
    const args = line.split(' ');
    const whole = wordsOf((await onTerminal(box, 400, ...args)).join(' '));
    for (const cols of args[0] === 'doctor' ? [80] : [32, 50, 80]) {
      const lines = await onTerminal(box, cols, ...args);
      expect(lines.filter((line) => line.length > cols)).toEqual([]);
      expect(wordsOf(lines.join(' '))).toEqual(whole);
    }
  },
);

test('tail and providers draw a segment on a terminal, and a pipe gets no colour', async ({
  box,
}) => {
  box.config('[script.light]\ncommand = "cat ~/light"\nmarkup = true\nwatch = ["~/light"]');
  box.write('home/light', '#[fg=red,bg=colour220]stop #1');
  box.server('#{@light}');
  await shows(await box.attach(), 'stop #1');
  const listing = box.terminal(CLI, ['-S', box.socket, 'providers', 'light']);
  await soon(() => listing.raw).toContain('\x1b[31m\x1b[48;5;220mstop #1\x1b[0m');

  const screen = box.terminal(CLI, ['-S', box.socket, 'tail', 'light']);
  const piped = box.statusd(['tail', 'light']);
  await soon(async () => (await statusOf(box)).active_watchers).toBe(2);
  box.write('home/light', '#[fg=#00ff00]go');
  await soon(() => screen.raw).toContain('= \x1b[38;2;0;255;0mgo\x1b[0m');
  await soon(piped.output).toContain('#[fg=#00ff00]go');
});

test('logs prints what an ended daemon wrote, and with -f what follows, across a rotation', async ({
  box,
}) => {
  expect(await box.statusd(['logs'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no log'),
  });
  await box.get('hostname.short');
  const { log } = await statusOf(box);
  await box.statusd(['stop']);
  expect((await box.statusd(['logs'])).stdout).toMatch(
    /^\d{4}-\d\d-\d\d [\d:.]+ started\n.* stopping: asked to stop\n$/,
  );
  const following = box.statusd(['logs', '-f']);
  await until(() => following.output().includes('stopping'));
  fs.renameSync(log, `${log}.1`);
  await box.get('hostname.short');
  await soon(following.output).toMatch(/stopping.*\n.* started\n$/);
});

test.for([
  [['stauts'], '`statusd status`'],
  [['install'], '`statusd setup`'],
  [['uninstall'], '`statusd setup --undo`'],
  [['log'], '`statusd logs`'],
  [['git.branch'], '`statusd get git.branch`'],
  [['get', 'ram'], 'memory'],
  [['get', 'mem.usage'], 'memory.percent'],
  [['get', 'cpu.percentage'], 'cpu.usage'],
  [['get', 'branch'], 'git.branch'],
  [['get', '@git_branch'], 'git.branch'],
  [['get', 'gti.branch'], 'git.branch'],
])('for %j it suggests %s', async ([args, guess], { box }) => {
  expect(await box.statusd(args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`did you mean ${guess}?`),
  });
});
