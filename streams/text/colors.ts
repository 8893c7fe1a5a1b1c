import { hexColor } from './numbers';

type Channels = readonly number[];

/** Red, green and blue. The first 16 colours are the terminal's own, so theirs are not known. */
export function channelsOf(color: string): Channels | undefined {
  if (/^#[0-9a-f]{6}$/.test(color)) {
    return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  }
  const index = Number(/^colou?r(\d+)$/.exec(color)?.[1]);
  if (index >= 232) return Array<number>(3).fill(8 + 10 * (index - 232));
  if (!(index >= 16)) return undefined;
  return [36, 6, 1]
    .map((step) => Math.floor((index - 16) / step) % 6)
    .map((level) => level && 55 + 40 * level);
}

function luminance(channels: Channels): number {
  const [red = 0, green = 0, blue = 0] = channels
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** WCAG's contrast ratio, from 1 to 21; undefined if either colour is not known. */
export function contrast(one: string, other: string): number | undefined {
  const [a, b] = [one, other].map(channelsOf).map((known) => known && luminance(known) + 0.05);
  return a && b && Math.max(a / b, b / a);
}

/** The colour with this share of another in it; itself, if either is not known. */
export function mixed(color: string, other: string, share: number): string {
  const [from, to] = [channelsOf(color), channelsOf(other)];
  return from && to
    ? hexColor(from.map((channel, i) => channel + ((to[i] ?? 0) - channel) * share))
    : color;
}

const STEPS = 50;

/** The colour, mixed with as little black or white as gives it this contrast on each background. */
export function legible(color: string, backgrounds: readonly string[], least: number): string {
  const worst = (one: string) =>
    Math.min(...backgrounds.map((background) => contrast(one, background) ?? Infinity));
  const goal = worst('#ffffff') > worst('#000000') ? '#ffffff' : '#000000';
  let result = color;
  for (let step = 1; step <= STEPS && worst(result) < least; step++) {
    result = mixed(color, goal, step / STEPS);
  }
  return result;
}
