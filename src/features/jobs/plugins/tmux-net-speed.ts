import type { Sample } from '../../../../streams/runtime/provider';
import { numberOf } from '../../../../streams/runtime/segment';
import type { KnownScripts } from '../known-scripts';
import type { Setting } from '../../../../streams/placeholders/placeholder';

/** The shell's `printf`, for formats that have only `%s`. */
function fill(format: string, ...texts: string[]): string {
  return format.replace(/%(?:%|(-?)(\d*)s)/g, (code, left: string, width: string) => {
    const text = code === '%%' ? '%' : (texts.shift() ?? '');
    return left ? text.padEnd(Number(width)) : text.padStart(Number(width));
  });
}

function speed(sample: Sample, way: 'down' | 'up', setting: Setting): string {
  const bytes = numberOf(sample, way) ?? 0;
  const power = Number(bytes >= 2 ** 10) + Number(bytes >= 2 ** 20);
  const text = `${Math.floor(bytes / 1024 ** power)} ${['', 'K', 'M'][power] ?? ''}B/s`;
  return fill(setting(`${way}load_speed_format`) ?? '%s', text);
}

const script = (draw: (sample: Sample, setting: Setting) => string) => (setting: Setting) =>
  // statusd counts all physical interfaces, or the one in its own config.
  setting('net_speed_interfaces')
    ? undefined
    : { provider: 'network', fields: ['down'], draw: (sample: Sample) => draw(sample, setting) };

export const TMUX_NET_SPEED: KnownScripts = {
  job: /net-speed[^/ ]{0,40}\/scripts\/(\w+)\.sh$/,
  prefix: '@',
  scripts: {
    download_speed: script((sample, setting) => speed(sample, 'down', setting)),
    upload_speed: script((sample, setting) => speed(sample, 'up', setting)),
    net_speed: script((sample, setting) =>
      fill(
        setting('net_speed_format') ?? 'D:%10s U:%10s',
        speed(sample, 'down', setting),
        speed(sample, 'up', setting),
      ),
    ),
  },
};
