import type { Kernel } from '../../system/kernel';
import { mean, percentOf, sum } from '../../text/numbers';
import type { BatteryReading, BatteryState } from './reading';

const SUPPLIES = '/sys/class/power_supply';
const MICRO = 1e6;
/** Drivers report larger numbers than these when they do not know. A worn battery can pass 100%. */
const MOST = { watts: 500, percent: 200, hours: 100 };
/** A battery that is held at one level on mains still reports a little flow. */
const TRICKLE_WATTS = 0.1;

/** With several batteries, the first of these states that any of them has wins. */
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
  const flow = power ?? (current !== undefined && knownVolts ? current * knownVolts : undefined);
  const watts = flow !== undefined && flow <= MOST.watts ? flow : undefined;
  const capacity = number('capacity') ?? -1;
  const stated = capacity >= 0 && capacity <= MOST.percent ? Math.min(100, capacity) : undefined;
  const measured =
    now !== undefined && full && 100 * now <= MOST.percent * full && (now > 0 || !stated);
  const stop = number('charge_control_end_threshold') ?? number('charge_stop_threshold') ?? 0;
  return {
    status: kernel.read(`${directory}/status`),
    now: measured ? Math.min(now, full) : undefined,
    full,
    /** Where charging stops. */
    target: full && (stop > 0 && stop < 100 ? (full * stop) / 100 : full),
    percent: measured ? percentOf(now, full) : stated,
    watts,
    rate: kind === 'charge' && !voltage ? current : watts,
  };
}

/** The adapter's state overrides a battery status that is unknown or out of date. */
function stateOf(
  said: BatteryState | undefined,
  onMains: boolean | undefined,
  isTrickle: boolean,
): BatteryState {
  if (onMains === undefined || said === 'charging') return said ?? 'unknown';
  if (!onMains) return 'discharging';
  return said === undefined || (said === 'discharging' && isTrickle) ? 'idle' : said;
}

export function readLinuxBattery(kernel: Kernel): BatteryReading | undefined {
  const supplies = kernel
    .list(SUPPLIES)
    .map((name) => ({ path: `${SUPPLIES}/${name}`, type: kernel.read(`${SUPPLIES}/${name}/type`) }))
    // A mouse or a headset has the scope Device.
    .filter(({ path }) => kernel.read(`${path}/scope`) !== 'Device');
  const batteries = supplies
    .filter(({ path, type }) => type === 'Battery' && kernel.read(`${path}/present`) !== '0')
    .map(({ path }) => readOne(kernel, path))
    .filter(({ percent }) => percent !== undefined);
  const average = mean(batteries.map(({ percent }) => percent ?? 0));
  if (average === null) return undefined;
  const total = (key: 'now' | 'full' | 'watts' | 'rate') =>
    sum(batteries.map((battery) => battery[key] ?? 0));

  const adapters = supplies.flatMap(({ path, type }) =>
    type === 'Battery' ? [] : (kernel.number(`${path}/online`) ?? []),
  );
  const watts = batteries.some((one) => one.watts !== undefined) ? total('watts') : null;
  const isTrickle = watts !== null && watts < TRICKLE_WATTS;
  const said = STATES.find(([word]) => batteries.some(({ status }) => status === word))?.[1];
  const state = stateOf(said, adapters.length > 0 ? adapters.some(Boolean) : undefined, isTrickle);

  const measured = batteries.every(({ now }) => now !== undefined);
  const missing = sum(batteries.map(({ now = 0, target = 0 }) => Math.max(0, target - now)));
  const hours = (state === 'charging' ? missing : total('now')) / total('rate');
  const moving = measured && !isTrickle && (state === 'charging' || state === 'discharging');
  return {
    percent: measured ? percentOf(total('now'), total('full')) : average,
    state,
    seconds: moving && hours > 0 && hours <= MOST.hours ? 3600 * hours : null,
    watts,
  };
}
