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

test.for([
  ['label = "load"', 'load  95%'],
  ['icon = "⚙"', '⚙  95%'],
  ['icon = "⚙"\nlabel = "#cpu"', '⚙ #cpu  95%'],
  ['label = ""', ' 95%'],
  ['color = "cyan"', 'CPU  95%'],
])('with %j a segment keeps its unit and its thresholds', ([settings, text], { box }) => {
  const drawn = harness(box, { config: `[cpu]\n${settings}` }).draw('cpu', cpu(95));
  expect([drawn.plain(), drawn.source.includes('bg=colour160')]).toEqual([text, true]);
  expect(drawn.source.includes('#[fg=cyan]CPU')).toBe(settings.startsWith('color'));
});

test('signs can be replaced one by one', ({ box }) => {
  const config =
    '[git.signs]\nahead = "⇡"\n[ci.signs]\npassed = "ok "\n[marks.signs]\nwaiting = "!"';
  const { draw } = harness(box, { config });
  expect(
    Object.entries({
      git: { root: '/', branch: 'b', ahead: 1, behind: 2 },
      ci: { state: 'failure', failed: 1, passed: 2 },
      marks: { total: 2, waiting: 1, done: 1 },
      mark: { state: 'waiting' },
    }).map(([name, values]) => draw(name, { values }).plain()),
  ).toEqual(['b ⇡1 ↓2', ' ✗1 ok 2 ', '!1 ✓1', '! waiting']);
});

test('a group vanishes when all its fields are empty or zero', ({ box }) => {
  const format = '({branch}){? ↑{ahead}↓{behind}}{? @[bold]{tag}}';
  const { draw } = harness(box, { config: `[git]\nformat = "${format}"` });
  const drawn = (values) => draw('git', { values: { root: '/', branch: 'b', ...values } }).source;
  expect(
    [
      { ahead: 0, behind: null },
      { ahead: 0, behind: 2, tag: 'v1' },
    ].map(drawn),
  ).toEqual(['(b)', '(b) ↑0↓2 #[bold]v1']);
});
