import { expect, test } from 'vitest';
import { PLACEHOLDERS } from '../../../streams/placeholders/registry';
import { printf } from '../../../streams/placeholders/printf';

const draw = (name, values, settings = {}) => {
  const placeholder = PLACEHOLDERS.get(name);
  return placeholder.draw({ values }, (setting) => {
    expect(placeholder.settings).toContain(setting);
    return settings[setting];
  });
};

test('printf', () => {
  expect(
    ['%3.1f%%', '%5.0f', '%03d|', '%-4i|', '%s', '%+.2f'].map((format) => printf(format, 7.26)),
  ).toEqual(['7.3%', '    7', '007|', '7   |', '7.26', '+7.26']);
});

test("tmux-cpu's levels begin at their thresholds", () => {
  expect([29.9, 30, 79.9, 80].map((usage) => draw('cpu_icon', { usage })).join('')).toBe('=≡≡≣');
  expect([79, 80, 90].map((temp) => draw('gpu_temp_fg_color', { temp }))).toEqual([
    '#[fg=green]',
    '#[fg=yellow]',
    '#[fg=red]',
  ]);
  expect(
    draw(
      'gram_bg_color',
      { memory_percent: 10 },
      { '@gram_medium_thresh': '5', '@gram_medium_bg_color': 'mine' },
    ),
  ).toBe('mine');
});

test("tmux-battery's tiers, states and wording", () => {
  expect(
    [5, 6, 20, 35, 50, 65, 80, 95]
      .map((percent) => draw('battery_icon', { percent, state: 'discharging' }))
      .join(''),
  ).toBe('▁▂▃▄▅▆▇█');
  const charging = { percent: 50, state: 'charging', charging: true, watts: 29.6, seconds: 3900 };
  expect(
    ['icon', 'color_bg', 'color_charge_fg', 'graph', 'remain', 'charging_watts'].map((name) =>
      draw(`battery_${name}`, charging),
    ),
  ).toEqual([
    '🔌',
    '#[bg=colour33,fg=colour0]',
    '#[fg=#ffff00,bg=colour0]',
    '▁▂▄  ',
    '- 1:05 till full',
    '30W',
  ]);
  expect(draw('battery_remain', charging, { '@batt_remain_short': 'true' })).toBe('~1:05');
});

test('all 41 placeholders draw with no data, from declared settings only', () => {
  expect([...PLACEHOLDERS.keys()].map((name) => typeof draw(name, {}))).toEqual(
    Array(41).fill('string'),
  );
});
