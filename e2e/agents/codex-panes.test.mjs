import { expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/sandbox.mjs';
import { soon } from '../support/test.mjs';
import { Desk } from './desk.mjs';

async function open(options) {
  const desk = await Desk.open('codex', options);
  onTestFinished(() => desk.close());
  return desk;
}

/** What `setup --agent codex` wrote before hooks could find their pane. */
function earlierHooks(box) {
  const marks = {
    UserPromptSubmit: 'working codex --idle 15s',
    PostToolUse: 'working codex --idle 15s',
    PermissionRequest: 'waiting codex has a question --idle 15s',
    Stop: 'done codex',
    Interrupt: 'clear working waiting',
  };
  const hooks = Object.entries(marks).map(([event, mark]) => {
    const command = `test -t 0 || cat >/dev/null; test -n "$TMUX" && ${CLI} mark ${mark} >/dev/null 2>&1 || true`;
    return [event, [{ hooks: [{ type: 'command', command }] }]];
  });
  box.write('home/.codex/hooks.json', JSON.stringify({ hooks: Object.fromEntries(hooks) }));
}

test.for([
  ["today's hooks", true, 'failed'],
  ['earlier hooks', earlierHooks, 'ended'],
])('two panes in one directory keep their own marks, with %s', async ([, hooks, failed]) => {
  const desk = await open({ hooks });
  await desk.start();
  await desk.start();
  (await desk.ask(1, 'DO_TOUCH'))();
  await desk.shows(1, 'waiting');
  (await desk.ask(2, 'DO_ANSWER'))();
  await desk.shows(2, 'done');
  await desk.keeps(1, 'waiting');
  await desk.goTo(1);
  await desk.press('\x1b');
  const [answer, fail] = [await desk.ask(1, 'DO_ANSWER'), await desk.ask(2, 'DO_FAIL')];
  fail();
  await desk.shows(2, failed);
  expect(desk.state(1)).toBe('working');
  answer();
  await desk.shows(1, 'done');
  expect(desk.state(2)).toBe(failed);
});

test('a slow start is no finished turn, and with no focus events there is no bell to tell one', async () => {
  const desk = await open({ conf: '' });
  const { box } = desk;
  const slow = '[mcp_servers.slow]\ncommand = "sleep"\nargs = ["6"]\n';
  box.write('home/.codex/config.toml', `${box.read('home/.codex/config.toml')}\n${slow}`);
  await desk.start();
  await desk.goTo(0);
  await desk.shows(1, 'working');
  await desk.shows(1, '', 60_000);
  await desk.keeps(1, '');
  (await desk.ask(1, 'DO_ANSWER'))();
  await desk.shows(1, 'ended');
});

test('a question is announced while nobody is attached', async () => {
  const desk = await open({ config: `notify_command = 'echo "$2" >> "$SANDBOX/told"'` });
  await desk.start();
  const answer = await desk.ask(1, 'DO_TOUCH');
  await desk.client.detach();
  answer();
  await soon(() => desk.box.lines('told')).toEqual(['main:1 (codex) waiting: Mock task']);
});

test('doctor tells whether Codex trusts its hooks', async () => {
  const desk = await open({ hooks: true });
  const doctor = async () => (await desk.box.statusd(['doctor'])).stdout;
  expect(await doctor()).toContain('Codex skips its hooks');
  await desk.start();
  expect(await doctor()).toContain('Codex has hooks that mark its pane');
});
