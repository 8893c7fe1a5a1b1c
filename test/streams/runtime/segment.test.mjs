import { BUILT_IN } from '../../../streams/providers/registry';
import { expect, harness, test } from '../../support/harness.mjs';

const cpu = (usage) => ({ values: { usage: Math.round(usage), graph: '▁▂' }, exact: { usage } });

test('a segment keeps its width as digits change, and gets a badge past its thresholds', ({
  box,
}) => {
  const { draw } = harness(box);
  expect([3, 70, 100].map((usage) => draw('cpu', cpu(usage)).plain())).toEqual([
    'CPU   3%',
    'CPU  70%',
    'CPU 100%',
  ]);
  expect([3, 70, 90].map((usage) => /bg=\w+/.exec(draw('cpu', cpu(usage)).source)?.[0])).toEqual([
    undefined,
    'bg=colour220',
    'bg=colour160',
  ]);
  const rates = (down) => ({ values: { down: 'x', up: 'x' }, exact: { down, up: 0 } });
  expect([7, 1536].map((down) => draw('network', rates(down)).plain())).toEqual([
    'NET ↓  7B ↑  0B',
    'NET ↓1.5K ↑  0B',
  ]);
  expect(draw('cpu', cpu(3), 'nerd').plain()).toBe('\uf4bc   3%');
});

test.for([
  [
    'before = "@[fg=HEXGRAD]"\nafter = ["%", "@[default]"]\nprecision = 2\nwidth = 6',
    '#[fg=#ffff00] 50.00%#[default]',
  ],
  ['format = "@[bg=LEVEL]{usage} {graph} #(x)"\nwidth = 0\nwarn = 50', '#[bg=yellow]50 ▁▂ ##(x)'],
])("with %j it is all the user's", ([settings, source], { box }) => {
  expect(harness(box, { config: `[cpu]\n${settings}` }).draw('cpu', cpu(50)).source).toBe(source);
});

test('every segment vanishes with no data, whatever stands around it', ({ box }) => {
  const { draw } = harness(box, {
    config: BUILT_IN.filter(({ name }) => !['mark', 'clock'].includes(name))
      .map(({ name }) => `[${name}]\nbefore = "<"`)
      .join('\n'),
  });
  expect(BUILT_IN.map(({ name }) => draw(name, { values: {} }).source).join('')).toBe('');
});

test('git shows a detached head, an operation and conflicts; a low battery counts only while it drains', ({
  box,
}) => {
  const { draw } = harness(box);
  expect(
    draw('git', {
      values: {
        root: '/r',
        branch: null,
        short: 'abc1234',
        state: 'rebase',
        conflicts: 2,
        staged: 0,
      },
    }).plain(),
  ).toBe('@abc1234 REBASE !2');
  const battery = (state) =>
    draw('battery', { values: { percent: 5, state, charging: state === 'charging' } }).source;
  expect([battery('charging'), battery('discharging')]).toEqual([
    'CHG   5%',
    expect.stringContaining('bg=colour160'),
  ]);
});
