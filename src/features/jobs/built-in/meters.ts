import { readFile } from 'node:fs';
import { promisify } from 'node:util';
import { firstValueFrom } from 'rxjs';
import { followZone, isZone } from '../../../../streams/providers/clock/zone';
import { withOwnCodes } from '../../../../streams/providers/clock/pattern';
import type { Environment } from '../../../../streams/system/directories';
import type { System } from '../../../../streams/system/system';
import type { Meter } from '../shell/needs';
import { pad, type Imitate, type Imitation } from './imitation';
import { sysctl, uptime } from './load';

const DATE_FORMATS = [
  '%a %b %e %T %Z %Y',
  '%a %b %e %r %Z %Y',
  '%a %d %b %Y %r %Z',
  '%a %e %b %T %Z %Y',
];

const date: Imitate = async ({ args, zone }, system, env) => {
  const { clock } = system;
  const named = args.some((arg) => /^(-u|--utc)$/.test(arg)) ? 'UTC' : (zone ?? env.TZ);
  const name =
    named?.replace(/^:?(.*zoneinfo\/)?/, '') || Intl.DateTimeFormat().resolvedOptions().timeZone;
  const own = args.find((arg) => arg.startsWith('+'))?.slice(1);
  if (
    !isZone(name) ||
    /%\d*N/.test(own ?? '') ||
    args.some((arg) => !/^(\+|-u$|--utc$)/.test(arg))
  ) {
    return [];
  }
  const [{ default: strftime }, zoneAt] = await Promise.all([
    import('strftime'),
    firstValueFrom(followZone(system, name)),
  ]);
  return (own === undefined ? DATE_FORMATS : [own]).map((format) => ({
    about: 'the clock',
    intervalMs: /%[-_0^]?[ScrsTX+]/.test(format) ? 1000 : 60_000,
    closeness: 'equal',
    read() {
      const there = zoneAt(clock.now());
      return strftime.timezone(there.offset)(
        withOwnCodes(format, clock.now(), there),
        new Date(clock.now()),
      );
    },
  }));
};

/** As `free -h` prints a size: at most three characters for the number. */
function humanSize(kib: number): string {
  if (kib === 0) return '0B';
  const power = Math.floor(Math.log2((kib * 1024) / 1000) / 10);
  const number = kib / 1024 ** power;
  return `${number < 9.95 ? number.toFixed(1) : Math.floor(number)}${'KMGT'.charAt(power)}i`;
}

const FREE_UNITS: Readonly<Record<string, (kib: number) => string | number>> = {
  '': String,
  '-k': String,
  '-b': (kib) => kib * 1024,
  '-m': (kib) => Math.floor(kib / 1024),
  '-g': (kib) => Math.floor(kib / 1024 ** 2),
  '-h': humanSize,
};

const free: Imitate = ({ args }, { kernel }) => {
  const show = Object.hasOwn(FREE_UNITS, args.join()) ? FREE_UNITS[args.join()] : undefined;
  if (!show) return [];
  const row = (label: string, cells: readonly (string | number)[]) =>
    label.padEnd(8) + cells.map((cell) => pad(cell, 12)).join('');
  // procps 4.0.1 changed what counts as used.
  return [true, false].map((isRecent) => ({
    about: 'memory',
    intervalMs: 2000,
    closeness: 'near',
    read() {
      const text = kernel.read('/proc/meminfo') ?? '';
      const kib = (name: string) =>
        Number(new RegExp(`^${name}: +(\\d+)`, 'm').exec(text)?.[1] ?? 0);
      const [total, unused, available] = [kib('MemTotal'), kib('MemFree'), kib('MemAvailable')];
      const cache = kib('Buffers') + kib('Cached') + kib('SReclaimable');
      const used = total - (isRecent ? available : unused + cache);
      return [
        row('', ['total', 'used', 'free', 'shared', 'buff/cache', 'available']),
        row('Mem:', [total, used, unused, kib('Shmem'), cache, available].map(show)),
        row(
          'Swap:',
          [kib('SwapTotal'), kib('SwapTotal') - kib('SwapFree'), kib('SwapFree')].map(show),
        ),
      ].join('\n');
    },
  }));
};

/** Only the CPU line of `top -bn1`. A job that prints any other line fails its check. */
const top: Imitate = ({ args }, { kernel }) => {
  const columns = { us: 0, sy: 2, ni: 1, id: 3, wa: 4, hi: 5, si: 6, st: 7 };
  let [before, gains]: number[][] = [[], []];
  function read() {
    const ticks =
      kernel
        .read('/proc/stat', 256)
        ?.split(/ +/, 9)
        .slice(1)
        .map((one) => Number.parseInt(one)) ?? [];
    const since = ticks.map((count, i) => Math.max(0, count - (before?.[i] ?? 0)));
    const sum = (all: number[] = []) => all.reduce((a, b) => a + b, 0);
    // Over a very short time, the shares would be noise.
    if (sum(since) > 50) [before, gains] = [ticks, since];
    const shares = Object.entries(columns).map(
      ([name, i]) =>
        `${pad(((100 * (gains?.[i] ?? 0)) / (sum(gains) || 1)).toFixed(1), 5)} ${name}`,
    );
    return `\n\n%Cpu(s):${shares.join(',')} `;
  }
  const isOnce = /^-(bn1|n1-b)$/.test(args.join('').replace('-b-n', '-bn'));
  return isOnce ? [{ about: 'CPU', intervalMs: 2000, closeness: 'shape', read }] : [];
};

/** In the background, since reading a sensor can block. */
const readKernelFile = promisify(readFile);

const file: Imitate = ({ name }) => [
  {
    about: name,
    intervalMs: 2000,
    closeness: 'near',
    read: async () => (await readKernelFile(name, 'utf8')).replace(/\n$/, ''),
  },
];

export const isFile = ({ name }: Meter) => /^\/(proc|sys)\//.test(name);

export async function imitationsOf(
  meter: Meter,
  system: System,
  env: Environment,
): Promise<Imitation[]> {
  const imitate = isFile(meter)
    ? file
    : new Map(Object.entries({ date, uptime, sysctl, free, top })).get(meter.name);
  return (await imitate?.(meter, system, env)) ?? [];
}
