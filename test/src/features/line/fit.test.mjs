import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitLine } from '../../../../src/features/line/fit';
import { palettesOf } from '../../../../src/features/line/palette';
import { DEFAULT_TABS } from '../../../../src/features/line/settings';
import { fitTabs } from '../../../../src/features/line/tab-layouts';
import { tabFrames } from '../../../../src/features/line/tab-shapes';

const FRAMES = tabFrames(
  { palette: palettesOf('nord', { themes: {} })[0], separator: 'plain' },
  DEFAULT_TABS,
);
const part = fc
  .tuple(
    fc.integer({ min: 1, max: 20 }),
    fc.nat(10),
    fc.constantFrom(undefined, undefined, 'warn', 'critical'),
  )
  .map(([shortCells, rest, alarm]) => ({ shortCells, fullCells: shortCells + rest, alarm }));
const calmTab = (name, index) => ({
  index,
  name,
  kind: 'other',
  signCells: 0,
  signCellsIfCurrent: 0,
});
const tabs = fc
  .array(fc.string({ maxLength: 20 }), { minLength: 1, maxLength: 40 })
  .map((names) => names.map(calmTab));

function forAnyLine(check) {
  fc.assert(
    fc.property(
      fc.array(part, { maxLength: 10 }),
      tabs,
      fc.nat(),
      fc.integer({ min: 25, max: 250 }),
      (parts, all, at, width) => {
        const layouts = fitTabs(all, FRAMES)[at % all.length];
        check({ parts, layouts, width, ...fitLine(parts, layouts, width) });
      },
    ),
    { numRuns: 500 },
  );
}

test('a fitted line is never wider than the client', () =>
  forAnyLine(({ parts, width, tabs, forms }) => {
    const cells = parts.map((one, i) => (forms[i] ? one[`${forms[i]}Cells`] : 0));
    expect(cells.reduce((a, b) => a + b, tabs.cells)).toBeLessThanOrEqual(width);
  }));

test('an alarm is dropped only after every calm part, and with the tabs at their narrowest', () =>
  forAnyLine(({ parts, layouts, tabs, forms }) => {
    const dropped = (alarm) => parts.some((one, i) => one.alarm === alarm && !forms[i]);
    const shown = (alarm) => parts.some((one, i) => one.alarm === alarm && forms[i]);
    if (dropped('critical')) expect(shown('warn')).toBe(false);
    if (dropped('critical') || dropped('warn')) {
      expect([shown(undefined), tabs]).toEqual([false, layouts.at(-1)]);
    }
  }));

test('parts shorten, the least important first, before any is dropped', () => {
  const parts = [
    { shortCells: 5, fullCells: 8 },
    { shortCells: 5, fullCells: 9 },
  ];
  expect([27, 26, 22, 19, 14].map((width) => fitLine(parts, [{ cells: 10 }], width).forms)).toEqual(
    [
      ['full', 'full'],
      ['full', 'short'],
      ['short', 'short'],
      ['short', undefined],
      [undefined, undefined],
    ],
  );
});

test('tabs far from the current one become a count, unless they are urgent', () => {
  const all = Array.from({ length: 30 }, (_, i) => calmTab('name', i));
  all[29] = { ...all[29], kind: 'urgent', signCells: 2 };
  const counted = fitTabs(all, FRAMES)[3].filter(({ shown }) => shown);
  expect(counted.map(({ shown }) => shown)).toEqual([17, 13, 9, 6, 2]);
  expect(counted.at(-1).cells).toBe(' 3:name  29 !  +28'.length);
});
