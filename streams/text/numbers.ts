const LEVELS = '▁▂▃▄▅▆▇█';
const UNITS = 'BKMGTPE';

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

export function percentOf(part: number, whole: number): number {
  return whole > 0 ? clamp((100 * part) / whole, 0, 100) : 0;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number | null {
  return values.length > 0 ? sum(values) / values.length : null;
}

export function hexColor(components: readonly number[]): string {
  return `#${components.map((value) => Math.round(value).toString(16).padStart(2, '0')).join('')}`;
}

/** Full saturation, with the hue going from 120 (green) at 0 to 0 (red) at 100. */
export function gradient(percent: number): string {
  const share = clamp(percent, 0, 100) / 100;
  return hexColor([255 * Math.min(1, 2 * share), 255 * Math.min(1, 2 - 2 * share), 0]);
}

export function bar(percent: number, cells = 10): string {
  return '█'.repeat(Math.round((clamp(percent, 0, 100) * cells) / 100)).padEnd(cells, '░');
}

export function levelBlock(percent: number): string {
  return LEVELS.charAt(clamp(Math.floor((percent * LEVELS.length) / 100), 0, LEVELS.length - 1));
}

/** At most four characters, in powers of 1024: `512B`, `1.5K`, `23M`. */
export function humanBytes(bytes: number): string {
  let scaled = Math.max(0, bytes);
  let unit = 0;
  for (; scaled >= 999.5 && unit < UNITS.length - 1; unit++) scaled /= 1024;
  return scaled.toFixed(unit > 0 && scaled < 9.95 ? 1 : 0) + UNITS.charAt(unit);
}

/** The two largest units: `3d 4h`, `4h 05m`, `12m`. */
export function humanDuration(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (hours >= 24) return `${Math.floor(hours / 24)}d ${hours % 24}h`;
  return hours > 0 ? `${hours}h ${String(minutes % 60).padStart(2, '0')}m` : `${minutes}m`;
}

/** As `humanDuration`, with seconds for less than a minute. */
export const shortDuration = (seconds: number) =>
  seconds < 60 ? `${Math.floor(seconds)}s` : humanDuration(seconds);

export function hoursAndMinutes(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
}
