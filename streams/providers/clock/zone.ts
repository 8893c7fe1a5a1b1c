import { attempt } from '../../system/errors';
import type { Files } from '../../system/files';

const formatFor = (timeZone: string) =>
  new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });

export const isZone = (zone: string) =>
  zone === 'UTC' || attempt(() => formatFor(zone)) !== undefined;

export interface Zone {
  /** In minutes east of Greenwich. */
  offset: number;
  name: string;
}

function minutesIn(text: string): number {
  const [hours = 0, minutes = 0] = text.match(/\d+/g)?.map(Number) ?? [];
  return (text.includes('-') ? -1 : 1) * (60 * hours + minutes);
}

/** A zone's file ends in its present rule, such as `CET-1CEST,M3.5.0,M10.5.0/3`, which has its names. */
async function readNames(files: Files, zone: string) {
  const text = (await files.bytes(`/usr/share/zoneinfo/${zone}`).catch(() => undefined))?.toString(
    'latin1',
  );
  const rule = /^(?:<([^>]+)>|([A-Za-z]+))([\d:+-]+)(?:<([^>]+)>|([A-Za-z]+))?/.exec(
    text?.split('\n').at(-2) ?? '',
  );
  return (
    rule && {
      usual: rule[1] ?? rule[2],
      west: minutesIn(rule[3] ?? ''),
      summer: rule[4] ?? rule[5],
    }
  );
}

/** UTC needs none of Node's tables of zones, which take memory once they are read. */
export async function openZone(files: Files, zone: string): Promise<(at: number) => Zone> {
  if (zone === 'UTC') return () => ({ offset: 0, name: zone });
  const format = formatFor(zone);
  // The name as typed may be in another case than its file.
  const names =
    (await readNames(files, zone)) ?? (await readNames(files, format.resolvedOptions().timeZone));
  return (at) => {
    const fromGmt =
      format.formatToParts(at).find(({ type }) => type === 'timeZoneName')?.value ?? '';
    const offset = minutesIn(fromGmt);
    return {
      offset,
      name: (names && (offset === -names.west ? names.usual : names.summer)) ?? fromGmt,
    };
  };
}
