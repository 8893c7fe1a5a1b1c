export interface Zone {
  /** In minutes east of Greenwich. */
  offset: number;
  name: string;
}

const DAY_MS = 86_400_000;
const NAME = '(<[^>]+>|[A-Za-z]+)';
const TIME = String.raw`([+-]?\d[\d:]*)`;
const CHANGE = `,([^,/]+)(?:/${TIME})?`;
const RULE = new RegExp(`^${NAME}${TIME}(?:${NAME}${TIME}?${CHANGE}${CHANGE})?$`);

export function minutesIn(text: string): number {
  const [hours = 0, minutes = 0] = text.match(/\d+/g)?.map(Number) ?? [];
  return (text.includes('-') ? -1 : 1) * (60 * hours + minutes);
}

/** `M3.5.0` is March's last Sunday. `J60` is March 1 in any year, while `60` counts from 0 and counts leap days. */
function midnightOf(day: string, year: number): number {
  const [number = 0, week = 1, weekday = 0] = day.match(/\d+/g)?.map(Number) ?? [];
  if (day.startsWith('J')) {
    return number < 60 ? Date.UTC(year, 0, number) : Date.UTC(year, 2, number - 59);
  }
  if (!day.startsWith('M')) return Date.UTC(year, 0, number + 1);
  const first = Date.UTC(year, number - 1);
  const at = first + (((weekday - new Date(first).getUTCDay() + 7) % 7) + 7 * (week - 1)) * DAY_MS;
  return at < Date.UTC(year, number) ? at : at - 7 * DAY_MS;
}

/** A rule in the form of `TZ`, such as `CET-1CEST,M3.5.0,M10.5.0/3`. */
export function parseRule(text: string): ((at: number) => Zone) | undefined {
  const [, name, west = '', summerName, summerWest, ...changes] = RULE.exec(text) ?? [];
  if (!name) return undefined;
  const usual = { name: name.replace(/[<>]/g, ''), offset: 0 - minutesIn(west) };
  if (!summerName) return () => usual;
  const summer = {
    name: summerName.replace(/[<>]/g, ''),
    offset: summerWest ? 0 - minutesIn(summerWest) : usual.offset + 60,
  };
  const [startDay = '', startTime = '2', endDay = '', endTime = '2'] = changes;
  return (at) => {
    const year = new Date(at + usual.offset * 60_000).getUTCFullYear();
    const start = midnightOf(startDay, year) + (minutesIn(startTime) - usual.offset) * 60_000;
    const end = midnightOf(endDay, year) + (minutesIn(endTime) - summer.offset) * 60_000;
    // In the south, summer spans the turn of the year.
    return (start < end ? at >= start && at < end : at >= start || at < end) ? summer : usual;
  };
}
