import type { Zone } from './posix-rule';

const DAY_MS = 86_400_000;

/** A week belongs to the year that holds its Thursday. */
function isoWeek(local: Date): { year: number; week: number } {
  const thursday = new Date(local.getTime() + (3 - ((local.getUTCDay() + 6) % 7)) * DAY_MS);
  const year = thursday.getUTCFullYear();
  return { year, week: Math.floor((thursday.getTime() - Date.UTC(year, 0)) / (7 * DAY_MS)) + 1 };
}

/** Expands the codes that the strftime package lacks, or formats differently from `date`. */
export function withOwnCodes(format: string, at: number, { offset, name }: Zone): string {
  const local = new Date(at + offset * 60_000);
  const { year, week } = isoWeek(local);
  return format.replace(/%([-_0]?)(.)/g, (code, flag: string, letter: string) => {
    const padded = (value: number) =>
      String(value).padStart(flag === '-' ? 0 : 2, flag === '_' ? ' ' : '0');
    const own: Record<string, string> = {
      c: '%a %b %e %T %Y',
      g: padded(year % 100),
      G: String(year),
      q: String(Math.floor(local.getUTCMonth() / 3) + 1),
      s: String(Math.floor(at / 1000)),
      V: padded(week),
      X: '%T',
      Z: name,
    };
    return own[letter] ?? code;
  });
}
