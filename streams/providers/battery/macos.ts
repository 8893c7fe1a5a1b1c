import type { Processes } from '../../system/processes';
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
    /InternalBattery.*?(\d+)%; *([^;\n]+);?(.*)/.exec(text) ?? [];
  if (!percent) return undefined;
  const state = STATES[word.trim()] ?? 'unknown';
  const [, hours, minutes] = /(\d+):(\d\d) remaining/.exec(rest) ?? [];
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

export async function readMacBattery(
  processes: Processes,
  signal: AbortSignal,
): Promise<BatteryReading | undefined> {
  const reading = parsePmset(
    await processes.output({ file: 'pmset', args: ['-g', 'batt'], signal }),
  );
  if (!reading) return undefined;
  const args = ['-rn', 'AppleSmartBattery'];
  const registry = await processes.optionalOutput({ file: '/usr/sbin/ioreg', args, signal });
  return { ...reading, watts: parseIoregWatts(registry ?? '') };
}
