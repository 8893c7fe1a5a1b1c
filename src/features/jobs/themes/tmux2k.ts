import type { Sample } from '../../../../streams/runtime/provider';
import { Markup } from '../../../../streams/text/markup';
import { numberOf } from '../../../../streams/runtime/segment';
import type { KnownScript, KnownScripts } from '../known-scripts';
import { gitInPane, onLinux } from './values';

/** From the fullest: the least percent for each icon, and its default. */
const LEVELS = [
  [90, '\u{f0079}'],
  [70, '\u{f007f}'],
  [40, '\u{f007d}'],
  [15, '\u{f007b}'],
  [0, '\u{f0083}'],
] as const;
/** `date` has these, and strftime does not. */
const DATE_ONLY = /%[-_0^#\d]{0,4}[:Nq]/;

const after = (icon: string, text: string) =>
  Markup.join([Markup.parse(icon), Markup.text(text)], ' ');
const digitsIn = (text = '0') => Math.min(9, Math.max(0, Number.parseInt(text) || 0));

const cpu: KnownScript = (setting) => {
  const isPlain =
    !setting('cpu-gradient') &&
    setting('cpu-display-load') !== 'true' &&
    (setting('cpu-display-usage') ?? 'true') === 'true' &&
    !(Number(setting('cpu-usage-average')) > 1);
  const icon = setting('cpu-icon') ?? '\uf4bc';
  const digits = digitsIn(
    setting('cpu-precision') ?? (setting('cpu-usage-decimal') === 'true' ? '1' : '0'),
  );
  const draw = (sample: Sample) =>
    after(icon, `${(numberOf(sample, 'usage') ?? 0).toFixed(digits)}%`);
  return isPlain ? { provider: 'cpu', fields: ['usage'], draw } : undefined;
};

const ram: KnownScript = (setting) => {
  const [icon, display] = [setting('ram-icon') ?? '\uefc5', setting('ram-display')];
  const digits = digitsIn(setting('ram-precision'));
  function draw(sample: Sample) {
    const size = (field: string) => `${((numberOf(sample, field) ?? 0) / 2 ** 30).toFixed(1)}G`;
    if (display === 'used') return after(icon, size('used_bytes'));
    if (display === 'used_total') {
      return after(icon, `${size('used_bytes')}/${size('total_bytes')}`);
    }
    const percent = numberOf(sample, 'percent');
    return after(icon, percent === undefined ? '' : `${percent.toFixed(digits)}%`);
  }
  return setting('ram-gradient') || display === 'free'
    ? undefined
    : { provider: 'memory', fields: ['percent'], draw };
};

const battery: KnownScript = (setting) => {
  const icons = LEVELS.map(([, icon], i) => setting(`battery-percentage-${4 - i}`) ?? icon);
  const plug = setting('battery-charging-icon') ?? '\uf1e6';
  const missing = setting('battery-missing-icon') ?? '\u{f125d}';
  function draw({ values: { percent, charging } }: Sample) {
    if (typeof percent !== 'number') return after(missing, 'N/A');
    const level = icons[LEVELS.findIndex(([least]) => percent >= least)] ?? '';
    return after(charging ? plug : level, `${percent}%`);
  }
  return setting('battery-gradient')
    ? undefined
    : { provider: 'battery', fields: ['percent'], draw };
};

const time: KnownScript = (setting) => {
  const format = `${setting('time-icon') ?? '\uf43a'} ${setting('time-format') ?? '%a %I:%M %p'}`;
  return DATE_ONLY.test(format) || format.includes('#(') ? undefined : { format };
};

const session: KnownScript = (setting) => {
  const format = `${setting('session-icon') ?? '\uebc8'} ${setting('session-format') ?? '#S'}`;
  return format.includes('#(') ? undefined : { format: format.replaceAll('%', '%%') };
};

export const TMUX2K: KnownScripts = {
  // With `--cache`, its git script prints what an earlier run found.
  job: /tmux2k[^/ ]{0,40}\/plugins\/(?!git\.sh )(\w+)\.sh(?: --cache \w+ \d+)?$/,
  prefix: '@tmux2k-',
  scripts: { cpu: onLinux(cpu), ram, battery, git: gitInPane, time, session },
};
