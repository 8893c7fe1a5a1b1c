// After `stop`, every option is as in a tmux that had the same edits and no statusd.
import fc from 'fast-check';
import { Sandbox } from './support/sandbox.mjs';
import { expect, shows, soon, test, until } from './support/test.mjs';

const SEQUENCES = Number(process.env.STATUSD_TEST_RUNS ?? 6);
const STEPS = 30;

const FORMATS = [
  'plain',
  '#(whoami)',
  `a,b} "$x" #(uname) #(date +%Y) #(sleep 0)`,
  '#{@load_one} #{E:@part}',
  '',
];
const STYLES = ['fg=red', 'bg=blue,bold', '#{?client_prefix,fg=red,dim}'];
const VALUES = {
  'status-left': FORMATS,
  'status-right': FORMATS,
  'status-format[0]': [...FORMATS, '#{W:#I} #{T:status-right}'],
  'window-status-format': FORMATS,
  'set-titles-string': FORMATS,
  '@part': FORMATS.slice(0, 3),
  'status-style': STYLES,
  'message-style': STYLES,
  'pane-border-style': STYLES,
};
const CONFIG = `set -g status-right '#(whoami) #{@user_uid}'
  set -ga status-left '#(uname)'
  set -g pane-border-format '#<@load_one> #(whoami)'
  set -g status-bg blue
  set -g @statusd_theme mistyped
  set -ga mode-style bold
`;
const PADDING = [
  'set',
  '-Fg',
  'status-format[1]',
  '#{status-format[0]}',
  ';',
  'set',
  '-g',
  'status-format[0]',
  '',
  ';',
  'set',
  '-g',
  'status',
  '2',
];

const oneOf = (...values) => fc.constantFrom(...values);
const name = oneOf(...Object.keys(VALUES));
const tmux = (...args) => ({ tmux: args });
const step = fc.oneof(
  {
    weight: 5,
    arbitrary: name.chain((one) =>
      fc
        .tuple(oneOf(['-g'], ['-g'], ['-ga'], ['-t', 'main:']), oneOf(...VALUES[one]))
        .map(([flags, value]) => tmux('set', ...flags, one, value)),
    ),
  },
  name.map((one) => tmux('set', '-gu', one)),
  {
    weight: 2,
    arbitrary: oneOf('nord', 'gruvbox', 'none').map((theme) =>
      tmux('set', '-g', '@statusd-theme', theme),
    ),
  },
  oneOf('on', 'all', 'off').map((adopt) => tmux('set', '-g', '@statusd-adopt', adopt)),
  oneOf('on', 'off').map((gap) => tmux('set', '-g', '@statusd-gap', gap)),
  oneOf(
    tmux('source-file', 'reload.conf'),
    tmux(...PADDING),
    tmux('set', '-g', 'status-format', ''),
    tmux('set', '-t', 'main:', 'status-format', ''),
    tmux('set', '-g', '@user_uid', 'mine'),
  ),
  { weight: 2, arbitrary: name.map((one) => ({ swap: one })) },
  oneOf({ crash: true }, { crash: true }, { stop: true }),
);
/** Without `settle`, the next step races with the daemon. */
const steps = fc.array(fc.tuple(step, oneOf(true, true, false)), {
  minLength: STEPS,
  maxLength: STEPS,
});

const everything = (box) =>
  box
    .tmux(...'show -s ; show -g ; show -gw ; show ; show -w ; show -p ; showenv -gh'.split(' '))
    .split('\n')
    // A copy of a row that statusd added is removed, where plain tmux would have an empty one.
    .filter((line) => !/^status-format(\[\d\] '')?$/.test(line));

async function start(box) {
  box.write('reload.conf', CONFIG);
  box.server('', { start: false, conf: `${CONFIG}set -g @statusd-adopt on` });
  await box.attach();
}

/** As a plugin does: saves an option and replaces it, and the next time puts the copy back. */
function swap(box, saved, option) {
  const copy = saved.get(option);
  if (copy === undefined) {
    saved.set(option, box.tmux('show', '-gqv', option).replaceAll('\\$', '$'));
  } else saved.delete(option);
  box.tmux('set', '-g', option, copy ?? VALUES[option][0]);
}

test.for(fc.sample(steps, SEQUENCES).map((sequence, i) => [i, sequence]))(
  'random edits, reloads, themes, adoption and crashes leave nothing behind: sequence %i',
  async ([, sequence], { box, onTestFinished }) => {
    const plain = new Sandbox();
    onTestFinished(() => plain.destroy());
    const saved = new Map([box, plain].map((one) => [one, new Map()]));
    await Promise.all([start(box), start(plain)]);
    async function settle() {
      await box.statusd(['start']);
      await box.statusd(['jobs']);
    }
    async function stopAndCompare(done) {
      await box.statusd(['stop']);
      await until(() => box.daemons().length === 0);
      expect(everything(box), JSON.stringify(done)).toEqual(everything(plain));
      // With statusd gone, nothing could make sense of a copy that was taken while it ran.
      for (const copies of saved.values()) copies.clear();
    }

    await settle();
    for (const [i, [one, settles]] of sequence.entries()) {
      for (const [server, copies] of saved) {
        if (one.tmux) server.tmux(...one.tmux);
        if (one.swap) swap(server, copies, one.swap);
      }
      const [daemon] = box.daemons();
      if (one.crash && daemon) {
        process.kill(daemon, 'SIGKILL');
        await until(() => !box.daemons().includes(daemon));
      }
      if (settles || one.crash) await settle();
      if (one.stop) await stopAndCompare(sequence.slice(0, i + 1));
    }
    await settle();
    await stopAndCompare(sequence);
  },
);

/** What the release with version 1 of the records left in a server, for a theme and one adopted job. */
const VERSION_1 = `set -g @statusd_was_1a2b3c4d '#(whoami)'
  set -g @statusd_was_5e6f7a8b '#(date +%Y)'
  set -g @statusd_job_5e6f7a8b '%Y'
  set-environment -gh STATUSD_ADOPTED 1
  set -g status-right '[#{@statusd_job_1a2b3c4d} #{T:@statusd_job_5e6f7a8b}]'
  set -gF @statusd_users_status-format '#{status-format[0]}'
  set -g @statusd_line_1 'an old line'
  set -g @statusd_themes_status-format '#{E:@statusd_line_1}'
  set -g status-format[0] '#{E:@statusd_line_1}'
  set -gF @statusd_users_message-style '#{message-style}'
  set -g @statusd_themes_message-style 'fg=#eceff4 bg=#3b4252'
  set -g message-style 'fg=#eceff4 bg=#3b4252'
`;

test.for(['', 'set -g @statusd-theme nord'])(
  'the records of an earlier release are undone %s',
  async (conf, { box }) => {
    box.server('#(whoami) #(date +%Y)', { start: false, conf });
    const client = await box.attach();
    const before = everything(box);
    box.tmux('source-file', box.write('earlier.conf', VERSION_1));
    await shows(client, /an old line/);
    await box.statusd(['start']);
    await shows(client, conf ? /^main .*CPU/ : /^\[\w+ 20\d\d\]$/);
    await soon(() => box.tmux('show', '-g')).not.toMatch(/@statusd_(was|users|themes)_/);
    await box.statusd(['stop']);
    expect(everything(box)).toEqual(before);
  },
);
