import { CLI } from './support/sandbox.mjs';
import { standIn } from './support/stand-in.mjs';
import { expect, needs, shows, soon, test } from './support/test.mjs';

// The stand-ins send what e2e/agents/ sees of the real agents.

const list = async (box) => JSON.parse((await box.statusd(['mark', 'list', '--json'])).stdout);
const inPane = (box, pane) => ({ TMUX: `${box.socket},${box.serverPid()},0`, TMUX_PANE: pane });
const commandOf = (box, file, event) =>
  JSON.parse(box.read(`home/${file}`)).hooks[event][0].hooks[0].command;

/** Runs a command under Codex's shared server, which has the variables of the pane %1. */
function inCodexServer(box, command, input) {
  const source = `require('child_process').execSync(process.env.HOOK, { stdio: 'inherit' })`;
  const server = box.write('server/codex', source);
  const env = { ...inPane(box, '%1'), HOOK: command };
  return box.run(process.execPath, [server, 'app-server'], { env, input: JSON.stringify(input) });
}

test("Codex's hooks mark the pane that shows their prompt, and earlier ones mark none", async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  box.server('#{W:#{@mark_icon}.}');
  await box.statusd(['setup', '--agent', 'codex', '--yes']);
  const hook = (event, more) =>
    inCodexServer(box, commandOf(box, '.codex/hooks.json', event), {
      ...{ session_id: 'second', cwd: box.root, hook_event_name: event },
      ...more,
    });
  const client = await box.attach();
  const [first, second] = [standIn(box, 'codex'), standIn(box, 'codex')];
  first.title('[ ! ] Action Required | Deploy | app');
  second.say('› fix the #(touch ran) page\r\n');
  second.title('⠹ app');
  await shows(client, '.?.●.');
  await hook('UserPromptSubmit', { prompt: 'fix the #(touch ran) page' });
  await hook('PermissionRequest', { tool_input: { command: 'rm \x1b[2J-r x' } });
  second.title('[ . ] Action Required | app');
  await soon(() => list(box)).toMatchObject([
    { pane: '%1', agent: 'codex', task: 'Deploy', detail: null },
    { pane: '%2', state: 'waiting', task: 'fix the #(touch ran) page', detail: 'rm [2J-r x' },
  ]);

  await box.statusd(['restart']);
  await hook('Stop');
  second.title('Fix | app');
  await shows(client, '.?.✓.');
  first.title('⠹ Deploy | app');
  await shows(client, '.●.✓.');
  await inCodexServer(box, `${CLI} mark done codex`, {});
  await hook('Stop', { session_id: 'in an editor' });
  expect((await list(box)).map(({ pane, state }) => `${pane} ${state}`)).toEqual([
    '%2 done',
    '%1 working',
  ]);
});

test("a finished turn's bell makes the tab green, not yellow", async ({ box, skip }) => {
  needs(skip, 'linux');
  box.server('', { conf: 'set -g @statusd-theme nord' });
  const client = await box.attach();
  const codex = standIn(box, 'codex');
  box.tmux('new-window', '-d', '-n', 'built');
  await box.statusd(['mark', 'done', '--pane', '%2']);
  codex.title('⠹ Fix | app');
  await shows(client, /codex ●.*built ✓/);
  codex.say('\x1b]0;Fix | app\x07\x07');
  await shows(client, /codex ! ✓/);
  expect(client.styleOf('codex')).toMatchObject({ bg: client.styleOf('built').bg });
});

test("an error is no success, with Gemini CLI's earlier hooks too", async ({ box }) => {
  box.server('#{@marks}');
  const gemini = standIn(box, 'gemini');
  async function turn(prompt_response) {
    await box.statusd(['mark', 'done', 'gemini'], {
      env: { ...inPane(box, gemini.pane), CLAUDE_PROJECT_DIR: box.root },
      input: JSON.stringify({ hook_event_name: 'AfterAgent', prompt_response }),
    });
    return (await list(box))[0];
  }
  const say = (text) => (
    gemini.say(`${text}\r\n`),
    soon(() => box.tmux('capture-pane', '-pt', gemini.pane)).toContain(text)
  );
  expect(await turn('[no response text]')).toMatchObject({ state: 'failed' });
  await say('✕ [API Error: quota]');
  expect(await turn('Let me look.')).toMatchObject({
    state: 'failed',
    detail: '[API Error: quota]',
  });
  await say('✦ Fixed.');
  expect(await turn('Fixed.')).toMatchObject({ state: 'done' });
});

test('a question in a title is announced while nobody is attached', async ({ box, skip }) => {
  needs(skip, 'linux');
  box.config(`notify_command = 'echo "$2" >> "$SANDBOX/told"'`);
  box.server('#{@cpu_usage}');
  const client = await box.attach();
  await shows(client, /\d/);
  await client.detach();
  await soon(() => box.option('@cpu_usage')).toBe('');
  standIn(box, 'codex').title('[ ! ] Action Required | Deploy | app');
  await soon(() => box.lines('told')).toEqual(['main:1 (codex) waiting: Deploy']);
});

test('the inbox names agents, lists those at work and at rest last, and previews a pane', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux');
  box.config('[marks.signs]\nwaiting = "!!"');
  box.server('');
  const [idle, working, asking] = ['gemini', 'codex', 'claude'].map((name) => standIn(box, name));
  box.tmux('set', '-wt', '%2', 'automatic-rename', 'on', ';', 'renamew', '-t', '%3', 'api');
  idle.title('◇  Ready (app)');
  working.title('⠹ Add a cart | app');
  asking.say('Allow this command?\r\n');
  for (const [event, input] of [
    ['UserPromptSubmit', { prompt: 'Ship the release' }],
    ['PermissionRequest', { tool_input: { command: 'npm publish' } }],
  ]) {
    const options = { env: inPane(box, '%3'), input: JSON.stringify(input) };
    await box.statusd(['mark', 'hook', 'claude', event], options);
  }
  const inbox = box.terminal(CLI, ['-S', box.socket, 'inbox']);
  await soon(() => inbox.text().replace(/ +/g, ' ')).toMatch(
    new RegExp(
      [
        '1 thing needs you · 1 working',
        '> !! waiting main:3 api claude: npm publish · Ship the release',
        '● working main:2 codex Add a cart',
        '· idle main:1 gemini',
        '── main:3 api ─+\\s+Allow this command\\?',
      ].join('[^]*'),
    ),
  );
  inbox.type('j');
  await soon(() => inbox.text()).toContain('── main:2 codex');
  expect(inbox.text()).not.toContain('Allow this');
});

test("doctor checks each agent's hooks", async ({ box }) => {
  const findings = async () =>
    JSON.parse((await box.statusd(['doctor', '--json'])).stdout)
      .findings.filter(({ check }) => check === 'agent')
      .map(({ level, message }) => `${level} ${message}`);
  box.script('bin/gemini', '');
  for (const agent of ['claude', 'codex', 'opencode']) {
    await box.statusd(['setup', '--agent', agent, '--yes']);
  }
  expect(await findings()).toEqual([
    'ok Claude Code has hooks that mark its pane',
    expect.stringMatching(/^warn Codex skips its hooks; trust/),
    expect.stringMatching(/^ok Gemini CLI has no hooks/),
    'ok opencode has hooks that mark its pane',
  ]);
  const edit = (file, from, to) => box.write(file, box.read(file).replaceAll(from, to));
  edit('home/.claude/settings.json', 'hook claude Stop', 'done claude');
  edit('home/.config/opencode/plugins/statusd.js', CLI, '/gone');
  expect({ ...(await findings()) }).toMatchObject({
    0: expect.stringMatching(/^warn .* out of date .*setup --agent claude/),
    3: expect.stringMatching(/^fail .* \/gone, which is gone/),
  });
  await box.statusd(['setup', '--agent', 'opencode', '--undo']);
  expect(box.read('home/.config/opencode/plugins/statusd.js')).toBeUndefined();
});
