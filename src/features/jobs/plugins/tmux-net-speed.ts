import { map, merge, pairwise, startWith, timer, type Observable } from 'rxjs';
import { TICK } from '../../../../streams/runtime/poll';
import type { Sample } from '../../../../streams/runtime/provider';
import { numberOf } from '../../../../streams/runtime/segment';
import { sum } from '../../../../streams/text/numbers';
import type { Tools } from '../job';
import type { KnownScript, KnownScripts } from '../known-scripts';
import { pollMsOf } from '../on-change/input';
import type { Setting } from '../../../../streams/placeholders/placeholder';

/** Of the bytes in `/proc/net/dev`. */
const COLUMNS = { down: 1, up: 9 };
const FIRST_RATE_MS = 200;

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

/** The plugin counts every interface, loopback too, unless it is given a list. */
function followRates(listed: string | undefined, tools: Tools): Observable<Sample> {
  const { kernel, clock } = tools.runtime.system;
  function read() {
    const rows = (kernel.read('/proc/net/dev') ?? '')
      .split('\n')
      .map((row) => row.trim().split(/[\s:]+/));
    const counted = rows
      .slice(2)
      .filter(([name = '']) => listed?.split(/\s+/).includes(name) ?? true);
    const total = (column: number) => sum(counted.map((row) => Number(row[column])));
    return { down: total(COLUMNS.down), up: total(COLUMNS.up), at: clock.now() };
  }
  return merge(timer(FIRST_RATE_MS, clock.scheduler), clock.every(tools.intervalMs)).pipe(
    startWith(0),
    map(read),
    pairwise(),
    map(([before, after]) => {
      const rate = (way: 'down' | 'up') =>
        Math.max(0, (1000 * (after[way] - before[way])) / (after.at - before.at || 1));
      return { values: { down: rate('down'), up: rate('up') }, ...TICK };
    }),
  );
}

const script =
  (draw: (sample: Sample, setting: Setting) => string): KnownScript =>
  (setting) => {
    const listed = setting('net_speed_interfaces');
    return {
      provider: 'network',
      fields: [],
      follow: (tools) => followRates(listed, { ...tools, intervalMs: pollMsOf(tools) }),
      draw: (sample) => draw(sample, setting),
    };
  };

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
