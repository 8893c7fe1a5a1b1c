import fs from 'node:fs';
import { becomeMac, powerReport } from '../../../e2e/support/macos.mjs';
import { expect, harness, soon, test } from '../../support/harness.mjs';

const battery = (status, more) => ({ type: 'Battery', status, ...more });
const energy = (now, full, watts) => ({
  energy_now: now * 1e6,
  energy_full: full * 1e6,
  ...(watts !== undefined && { power_now: watts * 1e6 }),
});

test.for([
  [
    'two batteries are weighed by size',
    { BAT0: battery('Full', energy(20, 20, 0)), BAT1: battery('Discharging', energy(8, 80, 14)) },
    { percent: 28, state: 'discharging', remaining: '2:00', watts: 14 },
  ],
  [
    'a worn battery that holds more than its last full charge is full',
    { BAT0: battery('Full', { charge_now: 2.54e6, charge_full: 2e6, capacity: 127 }) },
    { percent: 100 },
  ],
  ['so is one that only states it', { BAT0: battery('Full', { capacity: 127 }) }, { percent: 100 }],
  [
    'and it does not make up for another',
    { BAT0: battery('Full', energy(30, 20)), BAT1: battery('Discharging', energy(0, 20)) },
    { percent: 50 },
  ],
  [
    'any name will do',
    { CMB0: battery('Unknown', { capacity: 61 }), AC: { type: 'Mains' } },
    { percent: 61, state: 'unknown', remaining: null, watts: null },
  ],
  [
    'energy, charging',
    { BAT0: battery('Charging', energy(10, 40, 20)) },
    { percent: 25, charging: true, remaining: '1:30' },
  ],
  [
    'charge, with a signed current and no voltage',
    { BAT0: battery('Discharging', { charge_now: 3e6, charge_full: 4e6, current_now: -2e6 }) },
    { percent: 75, remaining: '1:30', watts: null },
  ],
  [
    'charge beside energy',
    {
      A: battery('Discharging', {
        charge_now: 1e6,
        charge_full: 2e6,
        current_now: 1e6,
        voltage_now: 10e6,
      }),
      B: battery('Not charging', energy(80, 80, 0)),
    },
    { percent: 90, remaining: '9:00', watts: 10 },
  ],
  [
    'more than full, and held back',
    { BAT0: battery('Not charging', energy(51, 50, 0)) },
    { percent: 100, state: 'idle', remaining: null },
  ],
  ...[
    ['unknown, on mains', 'Unknown', energy(40, 50, 0), 1, { state: 'idle' }],
    [
      'unknown, off mains',
      'Unknown',
      energy(2, 50, 4),
      0,
      { state: 'discharging', remaining: '0:30' },
    ],
    [
      'still full, just unplugged',
      'Full',
      energy(50, 50, 0),
      0,
      { state: 'discharging', remaining: null },
    ],
    ['held, with a trickle in', 'Charging', energy(40, 50, 0.011), 1, { remaining: null }],
    [
      'held, with a trickle out',
      'Discharging',
      energy(40, 50, 0.011),
      1,
      { state: 'idle', remaining: null },
    ],
    [
      'on too weak a charger',
      'Discharging',
      energy(40, 50, 10),
      1,
      { state: 'discharging', remaining: '4:00' },
    ],
    [
      'charging stops at 80%',
      'Charging',
      { ...energy(35, 50, 10), charge_control_end_threshold: 80 },
      1,
      { remaining: '0:30' },
    ],
    [
      'absurd figures',
      'Discharging',
      { ...energy(655, 50, 4294), capacity: 70 },
      0,
      { percent: 70, watts: null, remaining: null },
    ],
  ].map(([name, status, more, online, expected]) => [
    name,
    {
      BAT0: battery(status, more),
      AC: { type: 'Mains', online: 0 },
      ucsi: { type: 'USB', online },
    },
    expected,
  ]),
  [
    'a mouse and an empty bay do not count',
    {
      BAT0: battery('Full', energy(5, 10)),
      BAT1: battery('Unknown', { present: 0, capacity: 0 }),
      mouse: battery('Discharging', { scope: 'Device', capacity: 5 }),
    },
    { percent: 50, state: 'full' },
  ],
])('%s', async ([, supplies, expected], { box }) => {
  for (const [name, files] of Object.entries(supplies)) {
    box.sysroot(
      Object.fromEntries(
        Object.entries(files).map(([file, value]) => [
          `sys/class/power_supply/${name}/${file}`,
          value,
        ]),
      ),
    );
  }
  expect(await harness(box).values('battery')).toMatchObject(expected);
});

test('with none it is empty, and no error', async ({ box }) => {
  box.sysroot({});
  expect(await harness(box).follow('battery').settled()).toMatchObject({
    values: {},
    error: undefined,
  });
});

test.for([
  [
    '85%; discharging; 4:05 remaining',
    { percent: 85, state: 'discharging', remaining: '4:05', watts: 12 },
  ],
  ['40%; charging; (no estimate)', { percent: 40, charging: true, remaining: null }],
  ['100%; charged; 0:00 remaining', { state: 'full', remaining: null }],
  ['80%; AC attached; not charging', { state: 'idle' }],
])('on macOS: %s', async ([line, expected], { box }) => {
  becomeMac(box, { battery: line });
  expect(await harness(box).values('battery')).toMatchObject(expected);
});

test('on macOS, one pmset reports every change', async ({ box }) => {
  becomeMac(box);
  const samples = harness(box).follow('battery', { fields: ['percent', 'state'] });
  await samples.settled();
  fs.appendFileSync(box.path('pmset.log'), powerReport('86%; charging; 0:40 remaining'));
  await soon(() => samples.at(-1).values).toMatchObject({ percent: 86, state: 'charging' });
  expect(box.lines('started')).toEqual(['pmset']);
});

test('on a Mac with no battery it is empty, and pmset is ended', async ({ box }) => {
  becomeMac(box, { battery: null });
  const sample = await harness(box)
    .follow('battery', { fields: ['percent'] })
    .settled();
  expect([sample.values, sample.error]).toEqual([{}, undefined]);
  await soon(() => box.processes()).toEqual([]);
});
