import fs from 'node:fs';
import { describe, expect, needs, soon, test, until } from './support/test.mjs';

const evaluated = (command) => `eval "$(${command})"`;
const SHELLS = {
  bash: { rc: 'home/.bashrc', load: evaluated, local: 'AWS_PROFILE=test' },
  zsh: { rc: 'home/.zshrc', load: evaluated, local: 'AWS_PROFILE=test' },
  fish: {
    rc: 'home/.config/fish/config.fish',
    load: (command) => `${command} | source`,
    local: 'set -g AWS_PROFILE test',
  },
};

/** A shell on a terminal, whose reports are read as the daemon reads them. */
async function openShell(box, name, lines) {
  box.mkdir('home/.local/share/fish/generated_completions');
  box.write('home/.zshenv', 'unsetopt global_rcs');
  box.script('bin/slow', 'sleep 0.5');
  box.script('bin/other', 'sleep 0.5');
  box.write(SHELLS[name].rc, `${lines.join('\n')}\n`);
  const env = { TMUX: `${box.socket},7,0`, TMUX_PANE: '%1' };
  const screen = box.terminal(name, [], { env, rows: 60 });
  const fields = (kind) => box.read(`run/shells/7.%1${kind}`)?.split('\0').slice(0, -1);
  await until(() => fields(''));
  return {
    screen,
    profile: () => fields('.env').find((pair) => /^AWS_PROFILE=./.test(pair)),
    /** The status and the name that are reported for a long command. */
    async ran(line) {
      fs.rmSync(box.path('run/shells/7.%1.ran'), { force: true });
      screen.type(`${line}\r`);
      const [status, , command] = await until(() => fields('.ran')?.length === 3 && fields('.ran'));
      return `${status} ${command}`;
    },
  };
}

describe.for(Object.keys(SHELLS))('%s', (name) => {
  const { load, local } = SHELLS[name];

  // In bash, direnv after starship hides the statuses of a pipeline by itself.
  test.for([
    ['statusd init', 'direnv hook', 'starship init'],
    ['direnv hook', 'starship init', 'statusd init'],
    ['direnv hook', 'statusd init', 'starship init', 'statusd init'],
  ])('%s, then %s, then %s', async (order, { box, skip }) => {
    needs(skip, name, 'starship', 'direnv');
    box.write(
      'home/.config/starship.toml',
      `format = '$status> '\n[status]\ndisabled = false\nformat = '$status'\npipestatus = true\npipestatus_separator = '+'\npipestatus_format = 'saw $pipestatus'`,
    );
    box.write('prod/.envrc', 'export AWS_PROFILE=prod');
    await box.run('direnv', ['allow', 'prod']);
    const shell = await openShell(
      box,
      name,
      order.map((tool) => load(`${tool} ${name}`)),
    );

    shell.screen.type('cd prod\r');
    await soon(shell.profile).toBe('AWS_PROFILE=prod');
    shell.screen.type('cd ..\r');
    await soon(shell.profile).toBeUndefined();
    shell.screen.type('false | true\r');
    await soon(() => shell.screen.text()).toContain('saw 1+0>');
    expect(await shell.ran(`${local}; slow; false`)).toMatch(/^1 /);
    expect(shell.profile()).toBeUndefined();
  });
});

const HOOK = evaluated('statusd init bash');

test('bash never names a command that its history left out after another', async ({ box }) => {
  const shell = await openShell(box, 'bash', ['set -u', 'HISTCONTROL=ignoreboth', HOOK]);
  expect(await shell.ran('slow')).toBe('0 slow');
  expect(await shell.ran(' other')).toBe('0 ');
  expect(await shell.ran('HISTCONTROL=ignoredups; other')).toBe('0 other');
  expect(await shell.ran('HISTCONTROL=ignoredups; other')).toBe('0 other');
});

test("nor after another shell's, when they share their history", async ({ box }) => {
  box.write('theirs', 'make\n');
  const shell = await openShell(box, 'bash', [HOOK, 'PROMPT_COMMAND="history -r theirs"']);
  expect(await shell.ran('slow')).toBe('0 ');
});

test('in bash, the hook outlasts tools that set PS0 or add a prompt command after it', async ({
  box,
}) => {
  const shell = await openShell(box, 'bash', [
    HOOK,
    'PS0=',
    `PROMPT_COMMAND='echo "saw $?"'`,
    `PROMPT_COMMAND+=('export AWS_PROFILE=\${PWD##*/}')`,
  ]);
  expect(await shell.ran('cd home; slow; (exit 3)')).toBe('3 slow');
  expect(shell.profile()).toBe('AWS_PROFILE=home');
  await soon(() => shell.screen.text()).toContain('saw 3');
});

test.for([
  [
    'zsh',
    'late() { export AWS_PROFILE=${PWD:t}; }; precmd_functions+=(late); setopt ksh_arrays no_unset',
  ],
  ['fish', 'function late -e fish_prompt; set -gx AWS_PROFILE (basename $PWD); end'],
])(
  'in %s, a later prompt hook is not seen one prompt late',
  async ([name, late], { box, skip }) => {
    needs(skip, name);
    const shell = await openShell(box, name, [SHELLS[name].load(`statusd init ${name}`), late]);
    shell.screen.type('cd home\r');
    await soon(shell.profile).toBe('AWS_PROFILE=home');
  },
);
