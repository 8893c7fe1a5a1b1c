import type { Kernel } from '../system/kernel';

/** The `tempN_input` files of one hwmon directory, each with its label. */
export function temperatureSensors(kernel: Kernel, directory: string) {
  return kernel
    .list(directory)
    .filter((name) => /^temp\d+_input$/.test(name))
    .map((name) => ({
      path: `${directory}/${name}`,
      label: kernel.read(`${directory}/${name.replace('input', 'label')}`) ?? '',
    }));
}

/** A sensor that is absent or asleep reads 0, 127, 255 or absolute zero. */
const isPlausible = (reading: number) => reading !== 0 && reading > -50_000 && reading <= 125_000;

/** The hottest of these sensors, in degrees Celsius. The kernel counts thousandths. */
export function hottest(kernel: Kernel, paths: readonly string[]): number | null {
  const readings = paths.flatMap((path) => kernel.number(path) ?? []).filter(isPlausible);
  return readings.length > 0 ? Math.max(...readings) / 1000 : null;
}
