import type { Kernel } from '../../system/kernel';
import { clamp, mean, percentOf, sum } from '../../text/figures';
import type { BatteryReading, BatteryState } from './reading';

const SUPPLIES = '/sys/class/power_supply';
const MICRO = 1e6;

/** In the order in which one battery's status speaks for all. */
const STATES: readonly [string, BatteryState][] = [
  ['Discharging', 'discharging'],
  ['Charging', 'charging'],
  ['Not charging', 'idle'],
  ['Full', 'full'],
];

function readOne(kernel: Kernel, directory: string) {
  const number = (name: string) => kernel.number(`${directory}/${name}`);
  const scaled = (name: string, factor: number) => {
    const value = number(name);
    // Some drivers give the current a sign while discharging.
    return value === undefined ? undefined : (Math.abs(value) / MICRO) * factor;
  };
  const volts = () => scaled('voltage_now', 1) || scaled('voltage_min_design', 1);
  const energy = scaled('energy_now', 1);
  const kind = energy === undefined ? 'charge' : 'energy';
  // Charge times voltage is energy, which lets batteries of both kinds be added up.
  const voltage = kind === 'charge' ? volts() : undefined;
  const factor = voltage ?? 1;
  const now = energy ?? scaled('charge_now', factor);
  const full = scaled(`${kind}_full`, factor) || scaled(`${kind}_full_design`, factor);
  const power = scaled('power_now', 1);
  const current = power === undefined ? scaled('current_now', 1) : undefined;
  const knownVolts = current === undefined ? undefined : (voltage ?? volts());
  const watts = power ?? (current !== undefined && knownVolts ? current * knownVolts : undefined);
  return {
    status: kernel.read(`${directory}/status`),
    now,
    full,
    percent: now !== undefined && full ? percentOf(now, full) : number('capacity'),
    watts,
    rate: kind === 'charge' && !voltage ? current : watts,
  };
}

export function readLinuxBattery(kernel: Kernel): BatteryReading | undefined {
  const batteries = kernel
    .list(SUPPLIES)
    .map((name) => `${SUPPLIES}/${name}`)
    .filter(
      (supply) =>
        kernel.read(`${supply}/type`) === 'Battery' &&
        // A mouse or a headset has the scope Device.
        kernel.read(`${supply}/scope`) !== 'Device' &&
        kernel.read(`${supply}/present`) !== '0',
    )
    .map((supply) => readOne(kernel, supply))
    .filter(({ percent }) => percent !== undefined);
  const total = (key: 'now' | 'full' | 'watts' | 'rate') =>
    sum(batteries.map((battery) => battery[key] ?? 0));

  const measured = batteries.every(({ now, full }) => now !== undefined && full);
  const average = mean(batteries.map(({ percent }) => percent ?? 0));
  if (average === null) return undefined;
  const state = STATES.find(([word]) => batteries.some(({ status }) => status === word))?.[1];
  const left = state === 'charging' ? Math.max(0, total('full') - total('now')) : total('now');
  const moving = measured && (state === 'charging' || state === 'discharging') && total('rate') > 0;
  return {
    percent: measured ? percentOf(total('now'), total('full')) : clamp(average, 0, 100),
    state: state ?? 'unknown',
    seconds: moving ? (3600 * left) / total('rate') : null,
    watts: batteries.some(({ watts }) => watts !== undefined) ? total('watts') : null,
  };
}
