import fs from 'node:fs';
import { run } from './support/forge.mjs';
import { CLI, ROOT, TMUX_NUMBER } from './support/sandbox.mjs';
import { describe, expect, shows, soon, test, until } from './support/test.mjs';

const setup = (box, ...args) => box.statusd(['setup', ...args]);
const bytesOf = (path) => fs.readFileSync(path, 'latin1');

describe('setup', () => {
  test('trying the presets in turn and undoing leaves the running server as it was', async ({
    box,
  }) => {
    box.server('old', { start: false, conf: 'set -g status-bg blue' });
    const client = await box.attach();
    const options = () => box.tmux('show', '-g', ';', 'show', '-gw');
    const before = options();
    await setup(box, '--yes', '--preset', 'developer');
    await shows(client, /MEM/);
    await setup(box, '--yes', '--preset', 'minimal');
    await shows(client, /CPU +\d+%.* \d\d:/);
    await until(() => box.pids(/statusd(.js)? start/).length === 0);
    await setup(box, '--undo');
    expect(options()).toBe(before);
  });

  test.for([
    ['the classic file', 'home/.tmux.conf', 'set -g mouse on\n'],
    ['the XDG file, with no final newline', 'home/.config/tmux/tmux.conf', 'set -g mouse on'],
    ['a file that is not UTF-8', 'home/.tmux.conf', Buffer.from('# caf\xe9 $& \n', 'latin1')],
    ['an empty file', 'home/.tmux.conf', ''],
  ])(
    'adds one block to %s, can be repeated, and is undone byte for byte',
    async ([, name, content], { box }) => {
      const path = box.write(name, content, 0o640);
      const before = bytesOf(path);
      await setup(box, '--yes', '--preset', 'minimal');
      await setup(box, '--yes', '--preset', 'powerline');
      const after = bytesOf(path);
      expect((await setup(box, '--yes')).stdout).toContain('set up already');
      expect([bytesOf(path), after.match(/>>> statusd/g).length]).toEqual([after, 1]);
      await setup(box, '--undo');
      expect([bytesOf(path), fs.statSync(path).mode & 0o777]).toEqual([before, 0o640]);
    },
  );

  test('a file that it made goes again, and a link into dotfiles stays a link', async ({ box }) => {
    await setup(box, '--yes');
    expect(box.read('home/.tmux.conf')).toContain('\nset -g @statusd-preset minimal\nrun-shell');
    await setup(box, '--undo');
    fs.symlinkSync(box.write('dotfiles/tmux.conf', ''), box.path('home/.tmux.conf'));
    await setup(box, '--yes');
    expect(box.read('dotfiles/tmux.conf')).toContain('start');
  });

  test("under oh-my-tmux it edits the local file, above that file's shell code", async ({
    box,
  }) => {
    box.write('home/.tmux.conf', `run '"$TMUX_PROGRAM" source "$TMUX_CONF_LOCAL"'\n`);
    const local =
      '# : << \'EOF\'\ntmux_conf_theme=enabled\n# # /!\\ do not remove the following line\n# EOF\n# "$@"\n';
    box.write('home/.tmux.conf.local', local);
    expect((await setup(box, '--yes')).stdout).toContain('tmux_conf_theme_status_right');
    expect(box.read('home/.tmux.conf.local')).toMatch(/enabled\n# >>> statusd[^]*<<<\n# # \/!/);
    await setup(box, '--undo');
    expect(box.read('home/.tmux.conf.local')).toBe(local);
  });

  test('an older oh-my-tmux, which has sh expand the local file, runs nothing in the block', async ({
    box,
  }) => {
    box.write('home/.tmux.conf', '# https://github.com/gpakosz/.tmux\nsource ~/.tmux.conf.local\n');
    box.write('home/.tmux.conf.local', '# : << EOF\ntmux_conf_theme=enabled\n# EOF\n# "$@"\n');
    const odd = `${box.mkdir('a`touch ran`$(touch ran)')}/statusd`;
    fs.symlinkSync(CLI, odd);
    await box.run(odd, ['-S', box.socket, 'setup', '--yes', '--preset', 'powerline']);
    const before = box.read('home/.tmux.conf.local');
    await box.run('sh', ['-c', 'cut -c3- ~/.tmux.conf.local | sh']);
    expect([box.read('home/.tmux.conf.local'), box.read('ran')]).toEqual([before, undefined]);
    fs.rmSync(box.path('bin/statusd'));
    await shows(await box.attach(['new']), /CPU/);
  });

  test('it asks first, and --print only prints', async ({ box }) => {
    const path = box.write('home/.tmux.conf', 'set -g mouse on\n');
    expect((await setup(box, '--print')).stdout).toMatch(/^# >>> statusd[^]*<<<\n$/);
    expect(await setup(box)).toMatchObject({ status: 2, stderr: expect.stringContaining('--yes') });
    for (const [answer, status] of [
      ['n', 1],
      ['y', 0],
    ]) {
      expect(box.read(path)).toBe('set -g mouse on\n');
      const screen = box.terminal(CLI, ['setup', '--preset', 'minimal']);
      await soon(() => screen.text()).toContain('Add it? [y/N]');
      screen.type(`${answer}\r`);
      expect(await screen.exited).toBe(status);
    }
    expect(box.read(path)).toContain('start');
  });

  test('it applies to the running server, and undo gives the old line back', async ({ box }) => {
    box.server('old', { start: false });
    const client = await box.attach();
    await setup(box, '--yes', '--preset', 'minimal');
    await shows(client, /CPU +\d+%/);
    await setup(box, '--undo');
    await shows(client, /^\[old/);
    await soon(() => box.daemons()).toEqual([]);
  });

  test('--theme writes a short block, and another theme keeps what was edited in it', async ({
    box,
  }) => {
    const path = box.write('home/.tmux.conf', 'set -g @statusd-separator round\n');
    const block = () => box.read(path).match(/(?<=>>>[^]*)^set -g .*/gm);
    await setup(box, '--yes', '--theme', 'nord');
    expect(block()).toEqual([
      'set -g @statusd-theme nord',
      "set -g @statusd-right 'mode marks ssh git ci pr cpu memory battery time'",
    ]);
    box.write(path, box.read(path).replace(/'mode .*'/, 'time'));
    await setup(box, '--yes', '--theme', 'gruvbox');
    expect(block()).toEqual(['set -g @statusd-theme gruvbox', 'set -g @statusd-right time']);
    expect(await setup(box, '--yes', '--theme', 'draculla')).toMatchObject({
      status: 2,
      stderr: 'statusd: unknown theme "draculla"; did you mean dracula?\n',
    });
  });

  test("the user's lines in the block outlast a theme, a preset and undo", async ({ box }) => {
    const path = box.write('home/.tmux.conf', 'set -g mouse on\n');
    await setup(box, '--yes', '--theme', 'nord');
    const [position, right] = [
      'set -g status-position top\n',
      "set -g @statusd-right 'git time'\n",
    ];
    const separator =
      'set -g @statusd-separator round    # needs a Nerd Font; plain and block do not\n';
    const own = "run-shell -b 'true mine start 2>&1'\n";
    const edited = box
      .read(path)
      .replace(/^set -g @statusd-right.*\n.*\n/m, own + position + right + separator);
    box.write(path, edited);
    await box.attach(['new']);

    expect(await setup(box, '--yes', '--theme', 'gruvbox')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(box.read(path)).toBe(edited.replace('nord', 'gruvbox'));
    await setup(box, '--yes', '--separator', 'block');
    expect(box.read(path)).toContain(separator.replace('round', 'block'));
    await setup(box, '--yes', '--preset', 'minimal');
    expect([box.option('@statusd-right'), box.option('status-position')]).toEqual(['', 'top']);
    await setup(box, '--undo');
    expect(box.read(path)).toBe(
      `set -g mouse on\n${own}${position}# ${right}# ${separator.replace('round', 'block')}`,
    );
    expect(box.option('status-position')).toBe('top');
  });

  test("a theme replaces an earlier preset's block, in the running server too", async ({ box }) => {
    const earlier = box.read(`${ROOT}/e2e/support/earlier-preset.tmux`);
    box.write('home/.tmux.conf', `# >>> statusd >>>\n${earlier}# <<< statusd <<<\n`);
    const client = await box.attach(['new']);
    await box.statusd(['start']);
    await shows(client, /CPU +\d+% │/);
    await setup(box, '--yes', '--theme', 'nord');
    await shows(client, /CPU +\d+%.* MEM/);
    await setup(box, '--undo');
    const stock = (name) => box.tmux('set', '-gu', name, ';', 'show', '-gv', name);
    for (const name of ['status-style', 'status-right']) expect(box.option(name)).toBe(stock(name));
  });

  test('its block starts statusd on a server whose PATH has neither it nor Node', async ({
    box,
  }) => {
    box.env.PATH = box.mkdir('bare');
    delete box.env.STATUSD_NODE;
    await box.run(box.path('bin/statusd'), ['setup', '--yes']);
    await shows(await box.attach(['new']), /CPU +\d+%/);
  });
});

test.for(['minimal', 'developer', 'powerline'])(
  'the preset %s fits 80 columns, and an empty segment leaves no separator',
  async (preset, { box, forge }) => {
    const repo = box.repo('repo', {
      branch: 'feature/a-rather-long-branch-name',
      remote: 'https://forge.example/o/r',
    });
    forge.set('o/r', box.commit(repo), [
      run('a', 'failure'),
      run('b', 'queued'),
      run('c', 'success'),
    ]);
    box.write('repo/new', '');
    box.config(forge.section());
    await setup(box, '--yes', '--preset', preset);
    const client = await box.attach(['new', '-s', 'work', '-n', 'editor'], { cols: 80, cwd: repo });
    await shows(
      client,
      preset === 'minimal'
        ? /^work +0 editor +GIT feature\S+ \?1 +CPU +\d+%.* \d\d:\d\d$/
        : /^work.*0 editor.*GIT +feature.*CI +✗1.*CPU +\d+%.*\d\d:\d\d$/,
    );
    client.type('cd /\r');
    await shows(client, /0 editor \ue0b0? +\ue0b2?CPU +\d+% /);
  },
);

describe('doctor', () => {
  const examine = async (box, cwd) => {
    const { status, stdout } = await box.statusd(['doctor', '--json'], { cwd });
    const troubles = JSON.parse(stdout).findings.filter(({ level }) => level !== 'ok');
    return {
      status,
      stdout,
      troubles: troubles.map(({ check, message }) => `${check}: ${message}`),
    };
  };

  test('finds nothing in a healthy set-up', async ({ box }) => {
    box.server('#{@cpu}#{@unset_theme_option}');
    await shows(await box.attach(), /CPU/);
    expect(await examine(box)).toMatchObject({ status: 0, troubles: [] });
  });

  test('finds what goes wrong in tmux, each with its cure', async ({ box }) => {
    box.config('seat = "guest"\n[load]\nwidth = "wide"');
    const conf =
      "set -g focus-events on\nset -g status-right-length 5\nset -g @plugin 'tmux-plugins/tmux-cpu'";
    box.server('#{@cpu} #{@git_brnch}', { conf, start: false });
    expect((await examine(box)).troubles).toContainEqual(
      expect.stringContaining('not running; run `statusd start`'),
    );
    await box.statusd(['start']);
    await soon(() => examine(box)).toMatchObject({
      status: 1,
      troubles: [
        /config.toml:3: load.width/,
        /guest.*seat = "auto"/,
        ...(TMUX_NUMBER < 308 ? [/can crash.*remove seat/] : []),
        /did you mean @git_branch/,
        /set -g status-right-length \d+/,
        /tmux-cpu.*remove the plugin/,
      ].map((pattern) => expect.stringMatching(pattern)),
    });
  });

  test('names a segment that the text before it leaves dark on dark', async ({ box }) => {
    const conf = `set -g status-style bg=#181825,fg=#cdd6f4\nset -g @module '#[fg=#cdd6f4,bg=#313244] x #[fg=#313244,bg=default]>'`;
    box.server('#{@cpu}#{E:@module}#{?@git,#{@git},}#[default]#{@load}', { conf });
    await shows(await box.attach(), /CPU/);
    expect((await examine(box)).troubles).toEqual([
      expect.stringMatching(
        /#\{@git\} in status-right is drawn in #313244 on #181825.*#\[default\]#\{@git\}/,
      ),
    ]);
  });

  test('finds what goes wrong with a forge, and prints no secret', async ({ box, forge }) => {
    const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
    box.git(repo, 'remote', 'add', 'other', 'https://me:hunter2@unknown.invalid/o/r');
    box.script('repo/.ci-status-indicator', 'true');
    box.config(forge.section('github', 'token_env = "WORK_TOKEN"'));
    forge.intercept = () => [401];
    expect((await examine(box, repo)).troubles.join('\n')).toMatch(
      /no tmux server[^]*statusd trust[^]*unknown.invalid is not a known forge[^]*export WORK_TOKEN/,
    );
    box.env.WORK_TOKEN = 'hunter2';
    const { troubles, stdout } = await examine(box, repo);
    expect(troubles.at(-1)).toContain('the token was rejected');
    expect(stdout).not.toContain('hunter2');
  });
});

describe('demo', () => {
  test('with no terminal it prints the status line a few times, and leaves nothing', async ({
    box,
  }) => {
    const { status, stdout } = await box.run(CLI, ['demo'], { env: { TMPDIR: box.mkdir('tmp') } });
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(
        /^(.*topic .*\n){2}.*GIT topic +CI ✓2 +PR #482 ✓ ready +CPU +\d+%.*\n$/,
      ),
    ]);
    expect([fs.readdirSync(box.path('tmp')), fs.readdirSync(box.path('home'))]).toEqual([
      [],
      ['.gitconfig'],
    ]);
  });

  test('on a terminal it is live', async ({ box }) => {
    const screen = box.terminal(CLI, ['demo', '--preset', 'minimal', '--theme', 'nord'], {
      env: { TMPDIR: box.mkdir('tmp') },
    });
    await shows(screen, /topic +CPU/);
    screen.type('git switch -c feature\r');
    await shows(screen, /feature +CPU/);
    await shows(screen, /1 build ✓/);
    screen.type('exit\r');
    expect([await screen.exited, fs.readdirSync(box.path('tmp'))]).toEqual([0, []]);
  });
});
