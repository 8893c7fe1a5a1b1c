import { expect, test } from 'vitest';
import { userSide } from '../../../../src/features/line/user-parts';

const option = (name, value) => ({ name, value, scope: ['-g'] });
const read = (value, replaced) =>
  userSide(
    'right',
    [option('status-right', value)],
    replaced === undefined ? [] : [option('@statusd_replaced_right', replaced)],
    new Map([['status-right', '%H:%M']]),
  );

test.for([
  '/p/plugins/tmux-continuum/scripts/continuum_save.sh',
  '/home/theme/plugins/catppuccin/plugins/tmux-continuum/scripts/continuum_save.sh',
  '/home/catppuccin/.tmux/plugins/tmux-weather/weather.sh --theme dark',
])("%s is a plugin's job, and is kept", (command) => {
  const others = '#(date) #(/p/plugins/tmux/scripts/git.sh) #(/p/plugins/tmux-cpu/cpu.sh)';
  expect(read(`#(${command}) ${others}`)).toMatchObject({
    pluginJobs: `#(${command})`,
    parts: [],
    hidden: others,
  });
});

test.for([
  ['%H:%M', undefined, [], ''],
  ['%H:%M MINE', undefined, ['#[default]MINE'], ''],
  ['old', undefined, [], 'old'],
  ['old MINE', 'old', ['#[default]MINE'], 'old'],
  ['new', 'old', [], 'new'],
  ['#(cat /tmp/editor)', 'old', ['#(cat /tmp/editor)'], ''],
  ['#(cat /proc/loadavg)', undefined, [], '#(cat /proc/loadavg)'],
  ['a#(/plugins/tmux2k/cpu.sh)', 'a', [], 'a#(/plugins/tmux2k/cpu.sh)'],
])('%j after %j draws %j', ([value, replaced, parts, hidden]) => {
  expect(read(value, replaced)).toMatchObject({ parts, hidden });
});
