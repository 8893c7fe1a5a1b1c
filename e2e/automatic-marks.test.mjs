import { TMUX_NUMBER } from './support/sandbox.mjs';
import { standIn } from './support/stand-in.mjs';
import { expect, needs, shows, soon, test } from './support/test.mjs';

const mark = (box, pane, ...words) => box.statusd(['mark', ...words, '--pane', pane]);
const list = async (box) => JSON.parse((await box.statusd(['mark', 'list', '--json'])).stdout);
const states = async (box) => (await list(box)).map(({ pane, state }) => `${pane} ${state}`);

test('a title marks its pane while its program runs, and a question always shows', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  box.server('#{@marks}');
  const client = await box.attach();
  const [gemini, other] = [standIn(box, 'gemini'), standIn(box, 'other')];
  other.title('✋  Action Required (app)');
  gemini.title('✦  Working… (app)');
  await shows(client, '●1');
  gemini.title('◇  Ready (app)');
  await shows(client, '■1');
  gemini.title('✋  Action Required (app)');
  await soon(() => list(box)).toMatchObject([
    { pane: '%1', state: 'waiting', text: 'gemini', window: 'main:1', automatic: true },
  ]);
  await mark(box, '%1', 'working');
  expect(await states(box)).toEqual(['%1 waiting']);
  gemini.title('✦  Working… (app)');
  await shows(client, '●1');
  await mark(box, '%1', 'failed');
  await shows(client, '✗1');
  await mark(box, '%1', 'clear');
  gemini.title('✋  Action Required (app)');
  await shows(client, '?1');
  gemini.title('✦  Working… (app)');
  await soon(() => states(box)).toEqual(['%1 working']);
  process.kill(box.pids(/node \S+\/gemini$/)[0], 'SIGKILL');
  await shows(client, '');
  expect(box.option('pane_title', '%1')).toContain('✦');
});

test("the user's own rules apply, with nobody attached too, until auto is off", async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  const rules = '[mark.titles.deploy]\nwaiting = "^confirm\\\\b"';
  // Notifications keep the marks subscribed to.
  box.config(`notify_command = "true"\n${rules}`);
  box.server('#{@marks}');
  standIn(box, 'deploy').title('confirm #(touch ran)');
  await soon(() => states(box)).toEqual(['%1 waiting']);
  expect((await box.statusd(['mark', 'list'])).stdout).toMatch(
    /^%1 +main:1 deploy +waiting +\ds +deploy$/m,
  );
  box.config(`[mark]\nauto = false\n${rules}`);
  await soon(() => states(box)).toEqual([]);
});

test('from tmux 3.7 a progress report marks its pane, and from 3.8 a long command does', async ({
  box,
}) => {
  box.config('publish = ["mark_progress"]\n[mark]\nafter = "500ms"');
  box.server('#{@marks}');
  const client = await box.attach();
  const build = standIn(box, 'build');
  build.say('\x1b]133;C\x07\x1b]9;4;1;40\x07\x1b]0;said\x07');
  await soon(() => box.option('pane_title', '%1')).toBe('said');
  if (TMUX_NUMBER < 307) return expect(await list(box)).toEqual([]);
  await shows(client, '●1');
  await soon(() => box.option('@mark_progress', '%1')).toBe('40');
  build.say('\x1b]9;4;0\x07');
  await shows(client, '');
  if (TMUX_NUMBER < 308) return;
  build.say('\x1b]133;D;2\x07');
  await shows(client, '✗1');
  expect(await list(box)).toMatchObject([{ text: expect.stringMatching(/^node \d+s$/) }]);
});

test('with --idle, working ends in silence; a pane that prints, or has no --idle, keeps it', async ({
  box,
}) => {
  box.config('publish = ["mark_age"]\n[mark]\nauto = false');
  box.server('#{@marks} #{@mark_age}');
  box.tmux('new-window', '-d', ';', 'new-window', '-d', 'while echo; do sleep 0.2; done');
  const client = await box.attach();
  await mark(box, '%0', 'working');
  await mark(box, '%2', 'working', '--idle', '1s');
  await mark(box, '%1', 'working', '--idle', '1s');
  await shows(client, /^\[●2 [1-9]\d*\]$/);
  expect(await states(box)).toEqual(['%0 working', '%2 working']);
  expect(await mark(box, '%0', 'done', '--idle', '1s')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('for working and waiting'),
  });
});

test('with --idle, waiting outlasts silence and a visit, and ends with an answer', async ({
  box,
}) => {
  box.server('#{pane_id} #{@marks}');
  box.tmux('new-window', '-d', 'cat');
  const client = await box.attach();
  await mark(box, '%1', 'waiting', '--idle', '100ms');
  // tmux records keys in whole seconds.
  const nextSecond = () =>
    soon(
      () => Date.now() / 1000 - box.tmux('list-clients', '-F', '#{client_activity}'),
    ).toBeGreaterThan(1.1);
  client.type('\x02n');
  await shows(client, '%1 ?1');
  await nextSecond();
  client.type('\x02n');
  await shows(client, '%0 ?1');
  expect(await states(box)).toEqual(['%1 waiting']);
  client.type('\x02n');
  await nextSecond();
  client.type('yes\r');
  await shows(client, '%1 ');
});
