import { statSync } from 'node:fs';
import { join } from 'node:path';
import { of, type Observable } from 'rxjs';
import { followFiles, watchThroughLinks } from '../../operators/follow-files';
import type { Environment } from '../../system/directories';
import { attempt } from '../../system/errors';
import type { System } from '../../system/system';
import { minutesIn, type Zone } from './posix-rule';
import { parseZoneFile } from './tzif';

const pathOf = (env: Environment, zone: string) => join(env.TZDIR || '/usr/share/zoneinfo', zone);

/** Node's own tables, which take memory once they are read, and are as old as Node. */
const formatFor = (timeZone: string) =>
  new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });

export const isZone = (zone: string) =>
  zone === 'UTC' ||
  (/^[A-Z][\w/+-]*$/.test(zone) && attempt(() => statSync(pathOf(process.env, zone)).isFile())) ||
  attempt(() => formatFor(zone)) !== undefined;

function fromNode(format: Intl.DateTimeFormat) {
  return (at: number): Zone => {
    const name = format.formatToParts(at).find(({ type }) => type === 'timeZoneName')?.value ?? '';
    return { offset: minutesIn(name), name };
  };
}

/** A zone's rules from the system's tz database, as `date` has them, and again when that is updated. */
export function followZone(system: System, zone: string): Observable<(at: number) => Zone> {
  if (zone === 'UTC') return of(() => ({ offset: 0, name: zone }));
  return followFiles(system, async (reading) => {
    async function fromFile(name: string) {
      const path = pathOf(system.env, name);
      await watchThroughLinks(system, reading, path);
      const file = await system.files.bytes(path).catch(() => undefined);
      return file && attempt(() => parseZoneFile(file));
    }
    const rules = await fromFile(zone);
    if (rules) return rules;
    // The name as typed may be in another case than its file, or there may be no database.
    const format = formatFor(zone);
    return (await fromFile(format.resolvedOptions().timeZone)) ?? fromNode(format);
  });
}
