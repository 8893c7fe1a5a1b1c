import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import strftime from 'strftime';
import { vi } from 'vitest';
import { parseConfig } from '../../../src/daemon/config/parse';
import { withOwnCodes } from '../../../streams/providers/clock/pattern';
import { parseZoneFile } from '../../../streams/providers/clock/tzif';
import { expect, harness, needs, soon, test, useVirtualTime } from '../../support/harness.mjs';

const ZONES = '/usr/share/zoneinfo';

test('a clock changes on the boundary, and with summer time', async ({ box, skip }) => {
  needs(skip, ZONES);
  useVirtualTime();
  vi.setSystemTime(Date.parse('2024-03-31T00:59:50Z'));
  const config = '[clock.berlin]\nzone = "Europe/Berlin"\nformat = "%a %-H:%M %Z %z 100%%Z"';
  const samples = harness(box, { config }).follow('clock', {
    fields: ['berlin', 'utc'],
  });
  await vi.waitFor(() => expect(samples.at(-1).values.berlin).toBeDefined(), { timeout: 8000 });
  await vi.advanceTimersByTimeAsync(Date.parse('2024-03-31T01:00:00Z') - Date.now() - 1);
  expect(samples.at(-1).values).toEqual({ utc: '00:59', berlin: 'Sun 1:59 CET +0100 100%Z' });
  await vi.advanceTimersByTimeAsync(5);
  expect(samples.at(-1).values).toEqual({ utc: '01:00', berlin: 'Sun 3:00 CEST +0200 100%Z' });
});

test('a zone that does not exist is named, with its line', () => {
  expect(parseConfig('c', Buffer.from('[clock.a]\nzone = "Tokyo"')).problems).toEqual([
    expect.stringMatching(/^c:2: clock.a.zone: expected a zone such as/),
  ]);
});

test('every code gives what date gives, around the turn of a year too', ({ skip }) => {
  needs(skip, 'linux');
  const format = [...'aAbBcCdDeFgGhHIjklmMpPqrRsSTuUVwWxXyYzZ%', '-V', '_V', '-d', ':z']
    .map((code) => `%${code}`)
    .join('|');
  const [years, hours] = [
    fc.integer({ min: 2000, max: 2037 }),
    fc.integer({ min: -120, max: 120 }),
  ];
  fc.assert(
    fc.property(years, fc.oneof(hours, fc.nat(8760)), (year, hour) => {
      const at = Date.UTC(year, 0, 1, hour, 7, 9);
      const pattern = withOwnCodes(format, at, { offset: 540, name: 'JST' });
      const env = { PATH: process.env.PATH, TZ: 'JST-9' };
      expect(`${strftime.timezone(540)(pattern, new Date(at))}\n`).toBe(
        execFileSync('date', ['-d', `@${at / 1000}`, `+${format}`], { env, encoding: 'utf8' }),
      );
    }),
  );
});

test('a zone in another case has its own name too', async ({ box, skip }) => {
  needs(skip, ZONES);
  const config = '[clock.tokyo]\nzone = "asia/tokyo"\nformat = "%Z"';
  expect((await harness(box, { config }).values('clock')).tokyo).toBe('JST');
});

test("TZDIR wins over Node's tables, which serve where it has no file", async ({ box, skip }) => {
  needs(skip, ZONES);
  box.env.TZDIR = box.mkdir('zones');
  box.mkdir('zones/Asia');
  const config = '[clock.tokyo]\nzone = "Asia/Tokyo"\nformat = "%z"';
  const samples = harness(box, { config }).follow('clock');
  expect((await samples.settled()).values.tokyo).toBe('+0900');
  box.write('zones/Asia/Tokyo', readFileSync(`${ZONES}/Asia/Kathmandu`));
  await soon(() => samples.at(-1).values.tokyo).toBe('+0545');
});

test.for([
  'America/Vancouver',
  'America/Nuuk',
  'America/Santiago',
  'Europe/Dublin',
  'Africa/Casablanca',
  'Australia/Lord_Howe',
  'Asia/Jerusalem',
])('%s has the offsets and names that date has', (zone, { skip }) => {
  needs(skip, 'linux', `${ZONES}/${zone}`);
  const zoneAt = parseZoneFile(readFileSync(`${ZONES}/${zone}`));
  // After 2037, only the rule at the end of the file applies.
  const times = [2026, 2040].flatMap((year) =>
    Array.from({ length: 8760 }, (_, hour) => Date.UTC(year, 0, 1, hour)),
  );
  const input = times.map((at) => `@${at / 1000}\n`).join('');
  const env = { PATH: process.env.PATH, TZ: zone };
  const expected = execFileSync('date', ['-f', '-', '+%z %Z'], { env, input, encoding: 'utf8' })
    .trim()
    .split('\n')
    .map(
      (line) =>
        `${(line[0] + 1) * (60 * line.slice(1, 3) + Number(line.slice(3, 5)))} ${line.slice(6)}`,
    );
  expect(times.map(zoneAt).map(({ offset, name }) => `${offset} ${name}`)).toEqual(expected);
});
