import { vi } from 'vitest';
import { parseConfig } from '../../../src/daemon/config/parse';
import { expect, harness, test, useVirtualTime } from '../../support/harness.mjs';

test('a clock changes on the boundary, and with summer time', async ({ box }) => {
  useVirtualTime();
  vi.setSystemTime(Date.parse('2024-03-31T00:59:50Z'));
  const files = { bytes: async () => Buffer.from('TZif\nCET-1CEST,M3.5.0,M10.5.0/3\n') };
  const config = '[clock.berlin]\nzone = "Europe/Berlin"\nformat = "%a %-H:%M %Z %z 100%%Z"';
  await import('strftime');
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
