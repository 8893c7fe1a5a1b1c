import { expect, test } from 'vitest';
import { userSide } from '../../../../src/features/line/user-parts';

const option = (name, value, scope = ['-g']) => ({ name, value, scope });

function read(value, replaced, { inSession, listed = [] } = {}) {
  const written = [option('status-right', value)];
  if (inSession !== undefined) written.push(option('status-right', inSession, ['-t', '$1']));
  const defined = replaced === undefined ? [] : [option('@statusd_replaced_right', replaced)];
  const side = userSide(
    'right',
    { written, defined },
    new Map([['status-right', '%H:%M']]),
    listed,
  );
  return { ...side, parts: side.definitions.slice(1).map((one) => one.value) };
}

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
  ['%H:%M MINE', undefined, ['MINE'], ''],
  ['old', undefined, [], 'old'],
  ['old MINE', 'old', ['MINE'], 'old'],
  ['new', 'old', [], 'new'],
  ['#(cat /tmp/editor)', 'old', ['#(cat /tmp/editor)'], ''],
  ['#(cat /proc/loadavg)', undefined, [], '#(cat /proc/loadavg)'],
  ['a#(/plugins/tmux2k/cpu.sh)', 'a', [], 'a#(/plugins/tmux2k/cpu.sh)'],
])('%j after %j draws %j', ([value, replaced, parts, hidden]) => {
  expect(read(value, replaced)).toMatchObject({ parts, hidden });
});

test.for([
  ['old MINE', '#(cat /tmp/editor)', ['MINE', '#(cat /tmp/editor)']],
  ['old MINE', 'old MINE', ['MINE', 'MINE']],
  ['old MINE', 'other', ['MINE', '']],
  ['', 'other', []],
])('%j, and %j in a session, draw %j', ([value, inSession, parts]) => {
  expect(read(value, 'old', { inSession }).parts).toEqual(parts);
});

test("tmux's own value is not called hidden after a plugin has dropped its last space", () => {
  const input = { written: [option('status-left', '[#S]')], defined: [] };
  expect(userSide('left', input, new Map([['status-left', '[#S] ']]), []).hidden).toBe('');
});

test('a job that is listed as a part is neither drawn again nor called hidden', () => {
  const listed = ['#(cat a)', '#(uptime)'];
  expect(read(listed.join(''), undefined, { listed })).toMatchObject({ parts: [], hidden: '' });
});
