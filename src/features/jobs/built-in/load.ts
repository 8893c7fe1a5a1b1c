import { hasProc, type System } from '../../../../streams/system/system';
import { pad, type Imitate, type Imitation } from './imitation';

// The programs that print the load. The number of users is not known, so a job that shows it fails its check.

/** printf rounds a tie to the even digit, and `toFixed` rounds it up. */
const loadsOf = ({ os }: System) =>
  os.loadavg().map((load) => (load % 0.5 === 0.125 ? load - 0.001 : load).toFixed(2));

const counted = (count: number, unit: string) => `${count} ${unit}${count > 1 ? 's' : ''}`;

function split(seconds: number) {
  const all = Math.floor(seconds / 60);
  const [days, hours, minutes] = [Math.floor(all / 1440), Math.floor(all / 60) % 24, all % 60];
  return {
    hours,
    minutes,
    daysText: days > 0 ? `${counted(days, 'day')}, ` : '',
    clockText: `${pad(hours, 2)}:${pad(minutes, 2, '0')}`,
  };
}

function procpsUptime(system: System): string {
  const { hours, minutes, daysText, clockText } = split(system.os.uptime());
  const up = daysText + (hours > 0 ? clockText : `${minutes} min`);
  const now = new Date(system.clock.now()).toTimeString().slice(0, 8);
  return ` ${now} up ${up},  0 users,  load average: ${loadsOf(system).join(', ')}`;
}

/** After the first minute, BSD rounds to the nearest one. */
function bsdDuration(seconds: number): string {
  const { hours, minutes, daysText, clockText } = split(seconds > 60 ? seconds + 30 : seconds);
  if (hours > 0) return daysText + (minutes > 0 ? clockText : counted(hours, 'hr'));
  return (
    daysText + (minutes > 0 ? counted(minutes, 'min') : counted(seconds > 60 ? 0 : seconds, 'sec'))
  );
}

/** The clock and the commas depend on the release and the locale. The first is usual on macOS. */
const BSD_STYLES = [
  { hasAmPm: false, between: ' ' },
  { hasAmPm: false, between: ', ' },
  { hasAmPm: true, between: ', ' },
];

function bsdUptime(system: System, { hasAmPm, between }: (typeof BSD_STYLES)[number]): string {
  const date = new Date(system.clock.now());
  const [hour, minute] = [date.getHours(), pad(date.getMinutes(), 2, '0')];
  const now = hasAmPm
    ? `${pad(hour % 12 || 12, 2)}:${minute}${hour < 12 ? 'AM' : 'PM'}`
    : `${pad(hour, 2)}:${minute}`;
  const up = bsdDuration(Math.floor(system.os.uptime()));
  return `${now}  up ${up}, 0 users, load averages: ${loadsOf(system).join(between)}`;
}

const exact = (about: string, read: () => string): Imitation => ({
  about,
  intervalMs: 2000,
  closeness: 'equal',
  read,
});

export const uptime: Imitate = ({ args }, system) => {
  if (args.length > 0) return [];
  const readers = hasProc(system.platform)
    ? [() => procpsUptime(system)]
    : BSD_STYLES.map((style) => () => bsdUptime(system, style));
  return readers.map((read) => exact('load and uptime', read));
};

/** Only `sysctl vm.loadavg` is a meter, and Linux has no such name. */
export const sysctl: Imitate = ({ args }, system) => {
  const name = args.includes('-n') ? '' : 'vm.loadavg: ';
  return hasProc(system.platform)
    ? []
    : [exact('the load', () => `${name}{ ${loadsOf(system).join(' ')} }`)];
};
