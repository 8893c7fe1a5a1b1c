import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import strftime from 'strftime';
import { vi } from 'vitest';
import { parseConfig } from '../../../src/daemon/config/parse';
import { withOwnCodes } from '../../../streams/providers/clock/pattern';
import { expect, harness, needs, test, useVirtualTime } from '../../support/harness.mjs';

test('a clock changes on the boundary, and with summer time', async ({ box }) => {
  useVirtualTime();
  vi.setSystemTime(Date.parse('2024-03-31T00:59:50Z'));
  const files = { bytes: async () => Buffer.from('TZif\nCET-1CEST,M3.5.0,M10.5.0/3\n') };
  const config = '[clock.berlin]\nzone = "Europe/Berlin"\nformat = "%a %-H:%M %Z %z 100%%Z"';
  const samples = harness(box, { config, replace: { files } }).follow('clock', {
    fields: ['berlin', 'utc'],
  });
  await vi.waitFor(() => expect(samples.at(-1).loading).toBeFalsy());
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

test('a zone in another case has its own name too', async ({ box }) => {
  const bytes = async (path) =>
    path.endsWith('/Asia/Tokyo') ? Buffer.from('TZif\nJST-9\n') : undefined;
  const config = '[clock.tokyo]\nzone = "asia/tokyo"\nformat = "%Z"';
  const { values } = harness(box, { config, replace: { files: { bytes } } });
  expect((await values('clock')).tokyo).toBe('JST');
});
