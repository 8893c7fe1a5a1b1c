import fs from 'node:fs';
import { CLI } from './support/sandbox.mjs';
import { describe, expect, shows, soon, test, until } from './support/test.mjs';

const setup = (box, ...args) => box.statusd(['setup', ...args]);
const CONF = 'home/.tmux.conf';
/** A reload would add each of these once more. */
const APPENDS = `set -ga terminal-overrides ',xterm*:Tc'
set -ga status-left '+'
set-hook -ga after-new-window 'set -g @hooked "a b"'
`;
const allOptions = (box) => box.tmux('show', '-s', ';', 'show', '-gH', ';', 'show', '-gwH');
const started = (box) => until(() => box.pids(/statusd(.js)? start/).length === 0);

test('--migrate adds only a block, and --undo leaves files and options as they were', async ({
  box,
}) => {
  const text = `${APPENDS}set -g status-right '<#(whoami) #(echo x >>~/ran; echo kept)>'\n`;
  box.write(CONF, text);
  const client = await box.attach(['new']);
  await shows(client, /<\w+ kept>/);
  const before = allOptions(box);

  const { status, stdout } = await setup(box, '--migrate', '--yes');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/\n1 of 2 jobs no longer fork.\n$/)]);
  expect(box.read(CONF)).toBe(`${text}# >>> statusd >>> "statusd setup --undo" removes this block
set -g @statusd-adopt on
set -g @statusd-quiet on
run-shell -b 'PATH=$PATH:${CLI.replace('/statusd.js', '')}; if command -v statusd.js >/dev/null; then statusd.js start 2>&1; fi'
# <<< statusd <<<
`);
  await soon(() => box.drawnRight()).not.toContain('whoami');
  await shows(client, /<\w+ kept>/);

  await setup(box, '--undo');
  expect([box.read(CONF), allOptions(box)]).toEqual([text, before]);
});

test.for([['--print'], ['--migrate', '--print'], ['--migrate'], ['--yes']])(
  'setup %s %s runs no job',
  async (args, { box }) => {
    box.write(CONF, `set -g status-right '#(touch ~/ran)#(whoami)'\n`);
    box.script('bin/whoami', 'touch ~/ran');
    await setup(box, ...args);
    expect([box.read('home/ran'), box.processes()]).toEqual([undefined, []]);
  },
);

test('with no config, --migrate gives a line that shows something', async ({ box }) => {
  await setup(box, '--migrate', '--yes');
  await shows(await box.attach(['new']), /CPU/);
});

test('the block names no path of this machine, and is silent where statusd is missing', async ({
  box,
}) => {
  box.write(CONF, `set -g status-right '<#(echo job)>'\n`);
  const installed = `${box.mkdir('home/.local/bin')}/statusd`;
  fs.renameSync(box.path('bin/statusd'), installed);
  await box.run(installed, ['-S', box.socket, 'setup', '--migrate', '--yes']);
  expect(box.read(CONF)).toContain(`'PATH=$PATH:~/.local/bin; if command -v statusd >`);
  await box.attach(['new']);
  await soon(() => box.daemons().length).toBe(1);
  box.tmux('kill-server');
  await soon(() => box.processes()).toEqual([]);

  fs.rmSync(installed);
  const client = await box.attach(['new']);
  await shows(client, /<job>/);
  await started(box);
  expect([box.option('pane_in_mode', '%0'), box.daemons()]).toEqual(['0', []]);
});

test.for([
  ['set -g status-right "%H:%M"', /Put names such as.*\n$/],
  ['set -g status-right "#(whoami)"', /Put names such as.*\n.*setup --migrate/],
  ['set -g status-right "#{@cpu}"', /start with tmux.\n$/],
  ['set -g status-right ""\nset -g @statusd-preset minimal', /start with tmux.\n$/],
])('plain setup ends with the next step for %j', async ([conf, ending], { box }) => {
  box.write(CONF, `${conf}\n`);
  expect((await setup(box, '--yes')).stdout).toMatch(ending);
});

describe('files that version 0.1.0 rewrote', () => {
  const TOML = 'home/.config/statusd/config.toml';
  const LINE = 'home/line.conf';
  const OWN = `${APPENDS}source ~/line.conf\n`;
  const ORIGINAL = "set -g status-right '<#(whoami) #(~/bin/count)>'\n";
  const REWRITTEN = "set -g status-right '<#{@user_name} #{@count}>'\n";
  const filesOf = (box) => [CONF, LINE, TOML].map((name) => box.read(name));

  /** As that version's `setup --migrate` left them, apart from the paths. */
  function migrated(box) {
    const toml = '[script.count]\ncommand = "~/bin/count; true"\ninterval = "15s"\nmarkup = true\n';
    box.script('home/bin/count', 'echo 3 left');
    box.write(
      CONF,
      `${OWN}# >>> statusd >>> "statusd setup --undo" removes this block
set -g @statusd-quiet on
run-shell -b 'STATUSD_NODE=${process.execPath} PATH="$PATH":${box.path('bin')} statusd start 2>&1'
# <<< statusd <<<
`,
    );
    const edits = [
      { path: box.write(LINE, REWRITTEN), before: ORIGINAL, after: REWRITTEN },
      { path: box.write(TOML, toml), after: toml },
    ];
    const record = { version: 1, edits, options: ['status-right', 'status-right'] };
    box.write('home/.local/state/statusd/migration.json', JSON.stringify(record));
  }

  test('they keep working, also after a new --migrate, and --undo restores them', async ({
    box,
  }) => {
    migrated(box);
    const client = await box.attach(['new']);
    await shows(client, /<\w+ 3 left>/);
    await started(box);
    await box.statusd(['stop']);
    const others = () => allOptions(box).replace(/^(status-right|@statusd-quiet) .*\n/gm, '');
    const before = others();
    await setup(box, '--migrate', '--yes');
    expect(box.read(CONF).match(/^(run-shell|set -g @statusd-\w+)/gm)).toEqual([
      'set -g @statusd-adopt',
      'set -g @statusd-quiet',
      'run-shell',
    ]);
    await setup(box, '--undo');
    expect(filesOf(box)).toEqual([OWN, ORIGINAL, undefined]);
    expect([box.option('status-right'), others()]).toEqual(['<#(whoami) #(~/bin/count)>', before]);
    await shows(client, /<\w+ 3 left>/);
  });

  test('--undo keeps later edits, and changes nothing if a rewritten line was edited', async ({
    box,
  }) => {
    migrated(box);
    box.write(LINE, REWRITTEN.replace('<', '«'));
    const edited = filesOf(box);
    expect(await setup(box, '--undo')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(
        `nothing was undone; change it back to \`${REWRITTEN.trim()}\``,
      ),
    });
    expect(filesOf(box)).toEqual(edited);
    box.write(LINE, `set -g mouse on\n${REWRITTEN}`);
    await setup(box, '--undo');
    expect(filesOf(box)).toEqual([OWN, `set -g mouse on\n${ORIGINAL}`, undefined]);
  });
});
