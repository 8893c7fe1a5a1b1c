import { fitLine } from '../src/features/line/fit';
import { palettesOf } from '../src/features/line/palette';
import { fitTabs } from '../src/features/line/tab-layouts';
import { DEFAULT_TABS } from '../src/features/line/settings';
import { tabFrames } from '../src/features/line/tab-shapes';
import { sampleServer, WINDOWS } from './support/sample-line.mjs';
import { expect, shows, soon, test } from './support/test.mjs';
import { resized } from './support/themed.mjs';

const THEME = 'set -g @statusd-theme nord';
const mark = (box, pane, state) => box.statusd(['mark', state, '--pane', pane]);
const freeze = (box) => process.kill(box.daemons()[0], 'SIGSTOP');

test('with the daemon stopped, each width shows what fitLine says, for each current window', async ({
  box,
}) => {
  box.config(
    '[script.a]\ncommand = "echo one"\n[script.b]\ncommand = "echo two-and-a-bit-more-text"',
  );
  const conf = `${THEME}\nset -g @statusd-left ''\nset -g @statusd-right 'a b'\nset -g @statusd-separator arrow`;
  box.server('', { conf });
  const names = ['a-rather-long-name', 'sh', 'editor', '漢字漢字', 'logs'];
  box.tmux('rename-window', names[0]);
  for (const name of names.slice(1)) box.tmux('new-window', '-d', '-n', name);
  const client = await box.attach();
  await shows(client, /logs .*one .*text/);
  freeze(box);

  const tabs = names.map((name, index) => ({
    index,
    name,
    kind: 'other',
    signCells: 0,
    signCellsIfCurrent: 0,
  }));
  const frames = tabFrames(
    { palette: palettesOf('nord', { themes: {} })[0], separator: 'arrow' },
    DEFAULT_TABS,
  );
  // A joint, the label and a space, and the text between spaces.
  const parts = [
    { shortCells: 5 + 3, fullCells: 5 + 3 },
    { shortCells: 5 + 16, fullCells: 5 + 23 },
  ];
  for (const current of [0, 3]) {
    box.tmux('select-window', '-t', `:${current}`);
    for (let cols = 100; cols >= 22; cols -= 1 + Math.sign(current)) {
      const { tabs: fit, forms } = fitLine(parts, fitTabs(tabs, frames)[current], cols);
      await resized(box, client, cols);
      const drawn = () => {
        const [a, b] = [/one/, /two-and-a-bit-m(…|ore-text)/].map((text) =>
          text.exec(client.status()),
        );
        const end = client.cells().findIndex(({ text }) => text === '\ue0b2');
        const last = client
          .cells()
          .findLastIndex(({ text }, i) => text !== ' ' && (end < 0 || i < end));
        return {
          forms: [a ? 'full' : undefined, b ? (b[1] === '…' ? 'short' : 'full') : undefined],
          isCut: /[<>]/.test(client.status()),
          // The last tab may end in a space, and a cut before a wide character leaves one more.
          hasItsCells: fit.cells - last > 0 && fit.cells - last <= 3,
        };
      };
      await soon(() => ({ cols, ...drawn() })).toEqual({
        cols,
        forms,
        isCut: false,
        hasItsCells: true,
      });
    }
  }
});

test('calm parts go before a tab is cut, and neither an alarm nor a tab that needs attention is hidden', async ({
  box,
  forge,
}) => {
  const sample = await sampleServer(box, forge, THEME);
  sample.open(9);
  const client = await box.attach(undefined, { cols: 200 });
  await mark(box, '%8', 'failed');
  box.tmux('send-keys', '-t', '%6', "printf '\\a'", 'Enter');
  await shows(client, /7 docs ! .* 9 notes ✗ .*PR #482.*MEM/);
  await soon(() => box.option('@statusd_tabs_seen$0@6', '%0')).toMatch(/ 100$/);
  freeze(box);
  for (const cols of [150, 110, 100, 90, 80, 74, 66, 58, 50, 42]) {
    await resized(box, client, cols);
    await shows(client, /1[ :]editor.* 7(\S*| docs) ! .*9(\S*| notes) ✗.* PANES ✗1 .*CI ●1/);
    const line = client.status();
    expect(line).not.toMatch(/[<>]/);
    if (cols >= 100) expect(WINDOWS.filter((name) => !line.includes(name))).toEqual([]);
    else expect(line).not.toMatch(/GIT|14:32/);
  }
  expect(client.status()).toMatch(/ \+\d /);
});

test('a part outlasts the calm ones for as long as it is yellow or red', async ({ box, forge }) => {
  const conf = `${THEME}\nset -g @statusd-right 'mode git pr memory battery time'\nset -g @statusd-battery-interval 200ms`;
  const sample = await sampleServer(box, forge, conf);
  sample.open(4);
  const client = await box.attach(undefined, { cols: 80 });
  const calm = /^main .*logs +GIT fix\/login-red…\* +PR #482 +14:32$/;
  await shows(client, calm);
  const battery = (capacity) =>
    box.sysroot({
      'sys/class/power_supply/BAT0/status': 'Discharging',
      'sys/class/power_supply/BAT0/capacity': capacity,
    });
  battery(4);
  await shows(client, /^main .*logs +GIT fix\/login-red…\* +BAT +4% +14:32$/);
  box.tmux('set', '-w', 'synchronize-panes', 'on');
  await resized(box, client, 40);
  await shows(client, /1.editor .* SYNC +BAT +4%$/);
  box.tmux('set', '-w', 'synchronize-panes', 'off');
  await resized(box, client, 80);
  battery(80);
  await shows(client, calm);
});

test('the parts use the room that a cut name leaves', async ({ box }) => {
  box.server('', { conf: `${THEME}\nset -g @statusd-right 'time'` });
  box.tmux('rename-window', 'n'.repeat(118));
  await shows(await box.attach(), /^main +0:n{12}… +\d\d:\d\d$/);
});

test('an emoji with a variation selector gets its two cells', async ({ box }) => {
  box.server('', { conf: `${THEME}\nset -g @statusd-right ''` });
  box.tmux('rename-window', '❤️❤️❤️ a', ';', 'new-window', '-d', '-n', 'last');
  const client = await box.attach();
  client.terminal.write('\x1b[?7l');
  await shows(client, /^main .* 1 last/);
  for (let cols = 27; cols >= 20; cols--) {
    await resized(box, client, cols);
    await shows(client, /^[^<>]*❤[^<>]* a +1 last[^<>]*$/);
  }
});

test('numbers, names and flags stay live while the daemon is stopped', async ({ box }) => {
  box.server('', { conf: THEME });
  const client = await box.attach();
  await shows(client, /CPU/);
  freeze(box);
  box.tmux(
    'rename-window',
    'a#[b]',
    ';',
    'new-window',
    '-t',
    ':7',
    '-n',
    'new',
    ';',
    'rename-session',
    'other',
  );
  box.tmux(
    'split-window',
    ';',
    'resize-pane',
    '-Z',
    ';',
    'send-keys',
    '-t',
    ':0',
    "printf '\\a'",
    'Enter',
  );
  await shows(client, /^other +0 a#\[b\] ! +7 new \[Z\] +CPU/);
});

test('a rename or a bell is announced, unless it leaves the width as it was', async ({ box }) => {
  box.server('', { conf: THEME });
  box.tmux('rename-window', 'aa', ';', 'new-window', '-d', '-n', 'bb');
  await shows(await box.attach(), /1 bb .*CPU/);
  const hook = box.tmux('show', '-gv', 'window-renamed[7419]');
  expect(box.tmux('show', '-gv', 'alert-bell[7419]')).toBe(hook);
  freeze(box);
  box.write(
    'hook',
    `set-hook -g window-renamed[7419] { ${hook.replace(/wait-f\w* -S statusd/, 'set -ga @woke x')} }\n`,
  );
  box.tmux('source-file', box.path('hook'));
  for (const name of ['cc', 'longer']) box.tmux('rename-window', name);
  await soon(() => box.option('@woke')).toBe('x');
});

test('with 500 windows, the current tab and its neighbours are drawn', async ({ box }) => {
  box.server('', { conf: `${THEME}\nset -g @statusd-right time` });
  const windows = Array.from({ length: 499 }, (_, i) => `new-window -d -n w${i + 1} 'exec cat'\n`);
  box.tmux('source-file', box.write('windows', windows.join('')));
  const client = await box.attach(undefined, { cols: 100 });
  await shows(client, /^main +0:\w+ +1 2 .* 12 \+487 +\d\d:\d\d$/);
  freeze(box);
  box.tmux('select-window', '-t', ':250');
  await shows(client, /^main +242 .* 249 250:w250 +251 .* 258 \+483 +\d\d:\d\d$/);
});

test('no format has tmux measure text, cut it from the right, or do what leaks', async ({
  box,
  forge,
}) => {
  const sample = await sampleServer(
    box,
    forge,
    `${THEME}\nset -g @statusd-left 'session path date #{pane_title}'`,
  );
  sample.open(9);
  await shows(await box.attach(undefined, { cols: 300 }), /project.*#482/);
  const ours = box
    .tmux('show', '-g', ';', 'showenv', '-gh')
    .split('\n')
    .filter((line) => /^(status-format\[0\]|@statusd_(?!replaced))/.test(line));
  expect(ours.filter((line) => line.includes('#{W:')).length).toBeGreaterThan(5);
  expect(ours.filter((line) => /[{;](w[;:]|=[-/]|q\/)/.test(line))).toEqual([]);
});

test('what the daemon published for a window or a branch is removed with it', async ({ box }) => {
  const repo = box.repo('repo', { branch: 'first' });
  box.server('', { cwd: repo, conf: `${THEME}\nset -g @statusd-right git` });
  box.tmux('rename-window', 'w');
  const client = await box.attach();
  await shows(client, /GIT first$/);
  const variables = () => box.tmux('showenv', '-gh').match(/^@.*/gm);
  const before = variables();
  box.tmux('new-window', '-n', 'other', '-c', repo);
  box.git(repo, 'switch', '-c', 'second');
  await shows(client, /1 other +GIT second$/);
  box.tmux('kill-window');
  box.git(repo, 'switch', 'first');
  await soon(variables).toEqual(before);
  await box.statusd(['stop']);
  expect(box.tmux('showenv', '-gh', ';', 'show-hooks', '-g', ';', 'show-hooks', '-gw')).not.toMatch(
    /statusd/i,
  );
});

test('the command prompt covers the line in the terminal theme', async ({ box }) => {
  box.server('', { conf: 'set -g @statusd-theme terminal' });
  const client = await box.attach();
  await shows(client, /CPU/);
  client.type('\x02:');
  await shows(client, /^:$/);
});
