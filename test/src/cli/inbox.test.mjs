import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { frameOf } from '../../../src/cli/inbox/frame';
import { inputsIn } from '../../../src/cli/inbox/keys';
import { KINDS } from '../../../src/features/inbox/items';

const inboxWith = (items, more) => ({ items, working: 0, loading: false, problems: [], ...more });

test('any inbox fits any screen, with its selection in view and no outside control character', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab 漢é\x07\n'), maxLength: 60, size: 'max' });
  const item = fc.record({
    kind: fc.constantFrom(...KINDS),
    reason: text,
    where: text,
    branch: text,
    pane: fc.constantFrom('%1', undefined),
    since: fc.nat(1e9),
  });
  const screen = fc.record({
    columns: fc.integer({ min: 10, max: 150 }),
    rows: fc.integer({ min: 2, max: 24 }),
  });
  fc.assert(
    fc.property(fc.array(item, { minLength: 1 }), fc.nat(), screen, (items, at, size) => {
      const selected = items[at % items.length];
      const preview = { pane: '%1', lines: items.map(({ reason }) => reason) };
      const frame = frameOf({ inbox: inboxWith(items), selected, preview }, size, 1e9);
      expect(frame.lines).toHaveLength(size.rows);
      expect(frame.lines[frame.items.indexOf(selected)]).toContain('> ');
      expect(Math.max(...frame.lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(
        size.columns,
      );
      expect(frame.lines.join('')).not.toMatch(/[\x07\n]/);
    }),
    { numRuns: 40 },
  );
});

test.for([
  [{}, 'Nothing needs you'],
  [{ loading: true }, 'Nothing so far · checking…'],
  [{ problems: ['cannot reach the forge'], working: 2 }, 'Nothing so far · 2 working'],
])('an empty inbox with %j', ([more, title]) => {
  const { lines } = frameOf({ inbox: inboxWith([], more) }, { columns: 80, rows: 10 }, 0);
  expect(stripVTControlCharacters(lines[0]).trim()).toBe(title);
});

test('keys that arrive together are told apart, and an unknown one is not Escape', () => {
  expect(inputsIn('j\x1b[A\x1b[15~\x1bx\x1b[<0;5;4M\x1b[<0;5;4m\x1b[<65;1;1M\x1b')).toEqual([
    'down',
    'up',
    { line: 3 },
    'down',
    'quit',
  ]);
});
