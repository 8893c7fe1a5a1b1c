import type { Sample } from '../runtime/provider';
import { numberOf } from '../runtime/segment';
import type { Placeholder, Setting } from './placeholder';
import { printf } from './printf';

const LEVELS = ['low', 'medium', 'high'] as const;
const STYLES = {
  icon: ['=', '≡', '≣'],
  fg_color: ['#[fg=green]', '#[fg=yellow]', '#[fg=red]'],
  bg_color: ['#[bg=green]', '#[bg=yellow]', '#[bg=red]'],
};

/** The plugin's prefix, and the field behind it. */
const METERS = [
  ['cpu', 'cpu', 'usage'],
  ['ram', 'memory', 'percent'],
  ['gpu', 'gpu', 'usage'],
  ['gram', 'gpu', 'memory_percent'],
  ['cpu_temp', 'cpu', 'temp'],
  ['gpu_temp', 'gpu', 'temp'],
] as const;

/** The usage with the time spent waiting for a disk, as `100 - idle` gives it from `iostat` or `top`. */
export const notIdleIn = (sample: Sample) =>
  numberOf(sample, 'not_idle') ?? numberOf(sample, 'usage');

function placeholdersOf([prefix, provider, field]: readonly [string, string, string]): [
  string,
  Placeholder,
][] {
  const isTemp = field === 'temp';
  const name = isTemp ? prefix : `${prefix}_percentage`;
  const [format, unit] = [`@${name}_format`, `@${prefix}_unit`];
  const units = isTemp ? [unit] : [];
  const thresholds = [`@${prefix}_medium_thresh`, `@${prefix}_high_thresh`];
  const read = (sample: Sample, setting: Setting) => {
    const number = field === 'usage' ? notIdleIn(sample) : numberOf(sample, field);
    return number !== undefined && isTemp && setting(unit) === 'F' ? number * 1.8 + 32 : number;
  };

  const text: Placeholder = {
    provider,
    fields: [field],
    settings: [format, ...units],
    draw(sample, setting) {
      const number = read(sample, setting);
      if (number === undefined) return provider === 'gpu' && !sample.loading ? 'No GPU' : '';
      const fallback = isTemp ? '%2.0f' : '%3.1f%%';
      return printf(setting(format) ?? fallback, number) + (isTemp ? (setting(unit) ?? 'C') : '');
    },
  };
  const byLevel = Object.entries(STYLES).map(([style, defaults]): [string, Placeholder] => {
    const names = LEVELS.map((level) => `@${prefix}_${level}_${style}`);
    const draw: Placeholder['draw'] = (sample, setting) => {
      // With no number it is low: a theme's `#[fg=#{cpu_fg_color}]` must not become invalid.
      const number = read(sample, setting) ?? -Infinity;
      const limits = thresholds.map((one, i) =>
        Number(setting(one) ?? (isTemp ? [80, 90] : [30, 80])[i]),
      );
      const level = limits.findLastIndex((limit) => number >= limit) + 1;
      return setting(names[level] ?? '') ?? defaults[level] ?? '';
    };
    return [
      `${prefix}_${style}`,
      { provider, fields: [field], settings: [...names, ...thresholds, ...units], draw },
    ];
  });
  return [[name, text], ...byLevel];
}

/** Begins the names for what the plugin prints where it has to fall back on `ps`. */
export const AS_PS_PREFIX = 'statusd_ps_';

export const TMUX_CPU = [
  ...METERS.flatMap(placeholdersOf),
  ...placeholdersOf(['cpu', 'cpu', 'process_average']).map(([name, one]): [string, Placeholder] => [
    AS_PS_PREFIX + name,
    one,
  ]),
];
