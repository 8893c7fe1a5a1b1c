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

/** The output of `pmset -g batt`, which also lists any UPS. */
function parsePmset(text: string): Omit<BatteryReading, 'watts'> | undefined {
  const [, percent, word = '', rest = ''] =
    /^ *-InternalBattery[^%\n]*\s(\d+)%;([^;\n]+)(?:;(.*))?/m.exec(text) ?? [];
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

export async function readMacBattery(system: System, signal: AbortSignal) {
  return parsePmset(
    await system.processes.output({ ...macCommand(system, 'pmset', '-g', 'batt'), signal }),
  );
}

export async function readMacWatts(system: System, signal: AbortSignal) {
  const command = macCommand(system, 'ioreg', '-rn', 'AppleSmartBattery');
  return parseIoregWatts((await system.processes.optionalOutput({ ...command, signal })) ?? '');
}
