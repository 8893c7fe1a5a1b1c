import { expect, test } from 'vitest';
import { sysctl, uptime } from '../../../../../src/features/jobs/built-in/load';

const system = (platform, seconds) => ({
  platform,
  os: { uptime: () => seconds, loadavg: () => [0.625, 1.375, 12] },
  clock: { now: () => new Date(2026, 0, 1, 8, 3, 9).getTime() },
});
const [HOUR, DAY] = [3600, 86_400];

test.for([
  [45, '45 secs'],
  [89, '1 min'],
  [90, '2 mins'],
  [HOUR - 30, '1 hr'],
  [7 * HOUR + 180, ' 7:03'],
  [DAY + 10, '1 day, 0 sec'],
  [3 * DAY + 2 * HOUR, '3 days, 2 hrs'],
])("after %i s, BSD's uptime says %s", ([seconds, up]) => {
  expect(uptime({ args: [] }, system('darwin', seconds)).map(({ read }) => read())).toEqual([
    ` 8:03  up ${up}, 0 users, load averages: 0.62 1.38 12.00`,
    ` 8:03  up ${up}, 0 users, load averages: 0.62, 1.38, 12.00`,
    ` 8:03AM  up ${up}, 0 users, load averages: 0.62, 1.38, 12.00`,
  ]);
});

test('sysctl names the value unless it has -n, and Linux has no such value', () => {
  const texts = (platform, ...args) => sysctl({ args }, system(platform)).map(({ read }) => read());
  expect(texts('darwin', 'vm.loadavg')).toEqual(['vm.loadavg: { 0.62 1.38 12.00 }']);
  expect(texts('freebsd', '-n', 'vm.loadavg')).toEqual(['{ 0.62 1.38 12.00 }']);
  expect(texts('linux', '-n', 'vm.loadavg')).toEqual([]);
});
