import {
  connect,
  defaultIfEmpty,
  filter,
  map,
  switchMap,
  take,
  takeUntil,
  timer,
  type Observable,
} from 'rxjs';
import type { System } from '../../system/system';
import { macCommand } from '../macos';
import type { BatteryReading, BatteryState } from './reading';

const STATES: Record<string, BatteryState> = {
  charging: 'charging',
  'finishing charge': 'charging',
  discharging: 'discharging',
  charged: 'full',
  'AC attached': 'idle',
};

/** pmset writes its first report in one piece, so a battery's line would have come by then. */
const FIRST_REPORT_MS = 250;

type Charge = Omit<BatteryReading, 'watts'>;

/** A line from pmset, which also prints dates, sleep notices and any UPS. */
function parsePmset(text: string): Charge | undefined {
  const [, percent, word = '', rest = ''] =
    /^ *-InternalBattery[^%\n]*\s(\d+)%;([^;\n]+)(?:;(.*))?/.exec(text) ?? [];
  if (!percent) return undefined;
  const state = STATES[word.trim()] ?? 'unknown';
  const [, hours, minutes] = /\b(\d+):(\d\d) remaining/.exec(rest) ?? [];
  const moving = hours && (state === 'charging' || state === 'discharging');
  const seconds = moving ? 3600 * Number(hours) + 60 * Number(minutes) : null;
  return { percent: Number(percent), state, seconds };
}

/** The output of `ioreg -rn AppleSmartBattery`, where a negative current is printed unsigned. */
function parseIoregWatts(text: string): number | null {
  const entry = (name: string) => new RegExp(`"${name}" = (-?\\d+)`).exec(text)?.[1];
  const [milliamperes, millivolts] = [entry('Amperage'), entry('Voltage')];
  if (!milliamperes || !millivolts) return null;
  return Math.abs(Number(BigInt.asIntN(64, BigInt(milliamperes))) * Number(millivolts)) / 1e6;
}

/** From one `pmset` that prints each change. With no battery, this ends it and gives undefined. */
export function followMacBattery(system: System): Observable<Charge | undefined> {
  return system.processes.lines(macCommand(system, 'pmset', '-g', 'pslog')).pipe(
    connect((lines$) => {
      const charges$ = lines$.pipe(map(parsePmset), filter(Boolean));
      const noBattery$ = lines$.pipe(
        take(1),
        switchMap(() => timer(FIRST_REPORT_MS, system.clock.scheduler)),
        takeUntil(charges$),
      );
      return charges$.pipe(takeUntil(noBattery$), defaultIfEmpty(undefined));
    }),
  );
}

export async function readMacWatts(system: System, signal: AbortSignal) {
  const command = macCommand(system, 'ioreg', '-rn', 'AppleSmartBattery');
  return parseIoregWatts((await system.processes.optionalOutput({ ...command, signal })) ?? '');
}
