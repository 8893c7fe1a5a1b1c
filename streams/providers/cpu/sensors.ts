import type { Kernel } from '../../system/kernel';
import { temperatureSensors } from '../hwmon';

const CPU_DRIVER =
  /^(coretemp|k10temp|k8temp|zenpower|via_cputemp|cpu\d*[_-]thermal|soc[_-]thermal)$/;
const CPU_ZONE = /x86_pkg_temp|cpu|^soc/i;
const CPU_COOLING = /^Processor$|cpufreq|^idle-/;
/** A single thermal zone is assumed to be the CPU's, unless it has one of these types. */
const OTHER_ZONE = /acpitz|wifi|wlan|phy|bat|charg|gpu|nvme|pch|pmic|ddr|skin|INT3|^SEN/i;

export interface Sensors {
  paths: string[];
  /** The devices' name files and their content, since hwmon numbers change as drivers load. */
  names: [path: string, name: string | undefined][];
}

const below = (kernel: Kernel, folder: string, names: RegExp) =>
  kernel.list(folder).flatMap((name) => (names.test(name) ? `${folder}/${name}` : []));

function findZones(kernel: Kernel): string[] {
  const zones = below(kernel, '/sys/class/thermal', /^thermal_zone/);
  const typeOf = (path: string) => kernel.read(`${path}/type`) ?? '';
  const coolsCpu = (zone: string) =>
    below(kernel, zone, /^cdev\d+$/).some((one) => CPU_COOLING.test(typeOf(one)));
  const named = zones.filter((zone) => CPU_ZONE.test(typeOf(zone)));
  const found = named.length > 0 ? named : zones.filter(coolsCpu);
  const rest = zones.filter((zone) => !OTHER_ZONE.test(typeOf(zone)));
  return found.length === 0 && rest.length === 1 ? rest : found;
}

export function findSensors(kernel: Kernel): Sensors {
  const named = (paths: string[]): Sensors['names'] =>
    paths.map((path) => [path, kernel.read(path)]);
  const chips = below(kernel, '/sys/class/hwmon', /^/).filter((chip) =>
    CPU_DRIVER.test(kernel.read(`${chip}/name`) ?? ''),
  );
  const sensors = chips.flatMap((chip) => temperatureSensors(kernel, chip));
  // Tctl may carry an offset for fan control, so Tdie comes first.
  for (const label of [/^Package id|^Tdie/, /^Tctl/, /^/]) {
    const paths = sensors.flatMap((sensor) => (label.test(sensor.label) ? sensor.path : []));
    if (paths.length > 0) return { paths, names: named(chips.map((chip) => `${chip}/name`)) };
  }
  const zones = findZones(kernel);
  return {
    paths: zones.map((zone) => `${zone}/temp`),
    names: named(zones.map((zone) => `${zone}/type`)),
  };
}

export const areStillThere = (kernel: Kernel, { names }: Sensors) =>
  names.every(([path, name]) => kernel.read(path) === name);
