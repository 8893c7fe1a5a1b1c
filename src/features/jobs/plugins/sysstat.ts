import { availableParallelism } from 'node:os';
import { notIdleIn } from '../../../../streams/placeholders/tmux-cpu';
import type { Sample } from '../../../../streams/runtime/provider';
import { numberOf } from '../../../../streams/runtime/segment';
import type { KnownScript, KnownScripts } from '../known-scripts';
import { loadAverages } from '../themes/values';
import type { Setting } from '../../../../streams/placeholders/placeholder';

const UNITS: Readonly<Record<string, number>> = { K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };

/** Fills a view such as `CPU:#{cpu.pused}`, with the colours of the percentage's level. */
function view(name: string, label: string, thresholds: number[], setting: Setting) {
  const own = (key: string) => setting(`${name}_${key}`);
  const template = own('view_tmpl') ?? `${label}:#[fg=#{${name}.color}]#{${name}.pused}#[default]`;
  return (percent: number, fields: Record<string, string>) => {
    const level = ['medium', 'stress'].filter(
      (key, i) => percent > Number(own(`${key}_threshold`) ?? thresholds[i]),
    ).length;
    const colors =
      own(`color_${['low', 'medium', 'stress'][level] ?? ''}`) ?? ['green', 'yellow', 'red'][level];
    const [color = '', color2 = '', color3 = ''] = colors?.trim().split(/\s+/) ?? [];
    return Object.entries({ ...fields, color, color2, color3 }).reduce(
      (text, [field, value]) => text.replaceAll(`#{${name}.${field}}`, () => value),
      template,
    );
  };
}

const cpu: KnownScript = (setting) => {
  const fill = view('cpu', 'CPU', [30, 80], setting);
  function draw(sample: Sample) {
    const percent = notIdleIn(sample) ?? 0;
    return fill(percent, { pused: `${percent.toFixed(1)}%` });
  }
  return { provider: 'cpu', fields: ['usage'], draw };
};

const mem: KnownScript = (setting) => {
  const fill = view('mem', 'MEM', [75, 90], setting);
  const unit = setting('mem_size_unit') ?? 'G';
  const size = (bytes: number) => (bytes / (UNITS[unit] ?? 1)).toFixed(unit === 'G' ? 1 : 0) + unit;
  function draw(sample: Sample) {
    const [used = 0, total = 0, percent = 0] = ['used_bytes', 'total_bytes', 'percent'].map(
      (field) => numberOf(sample, field),
    );
    return fill(percent, {
      used: size(used),
      free: size(total - used),
      total: size(total),
      pused: `${percent.toFixed(0)}%`,
      pfree: `${(100 - percent).toFixed(0)}%`,
    });
  }
  return { provider: 'memory', fields: ['used'], draw };
};

const loadavg: KnownScript = (setting) => {
  const cores = (setting('loadavg_per_cpu_core') ?? 'true') === 'true' ? availableParallelism() : 1;
  const draw = (sample: Sample) =>
    loadAverages(sample)
      .map((load) => (Number(load) / cores).toFixed(2))
      .join(' ');
  return { provider: 'load', fields: ['load1'], draw };
};

export const SYSSTAT: KnownScripts = {
  job: /sysstat[^/ ]{0,40}\/scripts\/(\w+)\.sh$/,
  prefix: '@sysstat_',
  scripts: { cpu, mem, loadavg },
};
