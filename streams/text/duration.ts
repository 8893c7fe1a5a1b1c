const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const TERM = /(\d{1,15}(?:\.\d{1,15})?)\s{0,9}(ms|[smhd])\s*/g;

/** Timers overflow at 2^31 ms, a little under 25 days. */
const LONGEST_MS = 24 * 86_400_000;

export const DURATION_FORMS = 'a duration such as 2, "2s", "500ms" or "1m", up to "24d"';

/** Milliseconds, or undefined for what is no duration. A bare number counts seconds. */
export function parseDuration(input: string | number): number | undefined {
  const text = String(input).trim();
  const terms = /^\d+(\.\d+)?$/.test(text) ? `${text}s` : text;
  if (terms === '' || terms.replace(TERM, '') !== '') return undefined;
  let total = 0;
  for (const [, amount, unit = ''] of terms.matchAll(TERM)) {
    total += Number(amount) * (UNIT_MS[unit] ?? 0);
  }
  return total <= LONGEST_MS ? Math.round(total) : undefined;
}
