import fs from 'node:fs';
import { CLI, which } from './support/sandbox.mjs';
import { openSocket } from './support/socket.mjs';
import { expect, needs, soon, test } from './support/test.mjs';

const setup = (box, ...words) => box.statusd(['setup', ...words]);

test.for([
  [
    'claude',
    '.claude/settings.json',
    'sh',
    {
      PermissionRequest: 'waiting',
      PostToolUseFailure: 'working',
      StopFailure: 'failed',
      SessionEnd: 'failed',
    },
  ],
  ['gemini', '.gemini/settings.json', 'fish', { Notification: 'waiting', AfterAgent: 'done' }],
])(
  'the hooks for %s mark its pane with no statusd on PATH, and say nothing',
  async ([agent, file, shell, events], { box, skip }) => {
    needs(skip, shell);
    box.mkdir('home/.local/share/fish/generated_completions');
    box.server('#{@marks}');
    const plugin = box.path(box.mkdir("home/the plugin's dist"), 'statusd.js');
    fs.symlinkSync(CLI, plugin);
    await box.run(plugin, ['setup', '--agent', agent, '--yes']);
    const { request } = await openSocket(box);
    fs.rmSync(box.path('bin/statusd'));
    const { hooks } = JSON.parse(box.read(`home/${file}`));
    const env = { TMUX: `${box.socket},${box.serverPid()},0`, TMUX_PANE: '%0' };
    for (const [event, state] of Object.entries(events)) {
      const outcome = await box.run(shell, ['-c', hooks[event][0].hooks[0].command], {
        env,
        input: '{}',
      });
      expect(outcome).toMatchObject({ status: 0, stdout: '', stderr: '' });
      expect((await request({ op: 'marks' })).marks[0]?.state, event).toBe(state);
    }
    await setup(box, '--agent', agent, '--undo');
    expect(box.read(`home/${file}`)).toBeUndefined();
  },
);

test('--agent shows a diff and asks, and --undo keeps what was changed meanwhile', async ({
  box,
}) => {
  const file = 'home/.claude/settings.json';
  const before = '{\n  "model": "é",\n  "hooks": {}\n}\n';
  box.write(file, before);
  const answer = (input) => box.statusd(['setup', '--agent', 'claude'], { input });
  expect(await answer('n\n')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^\+ +"StopFailure": \[$/m),
  });
  expect(box.read(file)).toBe(before);
  await answer('y\n');
  const after = box.read(file);
  await setup(box, '--agent', 'claude', '--undo');
  expect(box.read(file)).toBe(before);

  box.write(file, after.replace('é', 'other'));
  await setup(box, '--agent', 'claude', '--undo');
  expect(box.read(file)).toBe('{\n  "model": "other"\n}\n');

  box.write(file, '{\n"model" 1}');
  expect(await answer('y\n')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('settings.json: line 2: expected ":"'),
  });
});

test.for([
  ['bash', '.bashrc', { '.profile': '. "$HOME/.bashrc"\nPATH=$HOME/.local/bin:$PATH\n' }],
  ['bash', '.bashrc', { '.bash_profile': '# no bashrc here' }],
  ['zsh', '.zshrc', { '.zshenv': 'unsetopt global_rcs\n' }],
  ['fish', '.config/fish/config.fish', {}],
])(
  '--shell %s works in a login shell with neither statusd nor Node, beside %s and %j',
  async ([shell, rc, others], { box, skip }) => {
    needs(skip, shell);
    box.mkdir('home/.local/share/fish/generated_completions');
    const files = { [rc]: '# mine', ...others };
    for (const [name, text] of Object.entries(files)) box.write(`home/${name}`, text);
    box.env.SHELL = `/bin/${shell}`;
    await setup(box, '--shell', '--yes');
    const env = { TMUX: `${box.socket},7,0`, TMUX_PANE: '%1', PATH: '/usr/bin:/bin' };
    expect(box.read(`home/${rc}`).replace(/^#.*/gm, '')).not.toMatch(/node|statusd /);
    box.terminal(which(shell), ['-l'], { env });
    await soon(() => box.read('run/shells/7.%1')).toBe(`${box.root}\0\0`);
    await setup(box, '--shell', '--undo');
    expect(Object.keys(files).map((name) => box.read(`home/${name}`))).toEqual(
      Object.values(files),
    );
    expect(box.read(`home/.local/share/statusd/hook.${shell}`)).toBeUndefined();
  },
);

test("the user's lines in the shell's block outlast setup and undo", async ({ box }) => {
  const setup = (...args) => box.statusd(['setup', '--shell', 'zsh', '--yes', ...args]);
  await setup();
  const edited = box.read('home/.zshrc').replace('# <<<', 'export MINE=1\n# <<<');
  box.write('home/.zshrc', edited);
  await setup();
  expect(box.read('home/.zshrc')).toBe(edited);
  await setup('--undo');
  expect(box.read('home/.zshrc')).toBe('export MINE=1\n');
});
