import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contrast, legible } from '../../../streams/text/colors';

test("contrast is WCAG's, and unknown for the terminal's own colours", () => {
  expect(contrast('#000000', 'colour231')).toBeCloseTo(21);
  expect(contrast('#767676', '#ffffff')).toBeCloseTo(4.54);
  expect([contrast('red', '#ffffff'), contrast('#ffffff', 'colour3')]).toEqual([
    undefined,
    undefined,
  ]);
});

test('any colour can be made legible on any background, and a legible one is not changed', () => {
  const color = fc.nat(0xffffff).map((value) => `#${value.toString(16).padStart(6, '0')}`);
  fc.assert(
    fc.property(color, color, (text, background) => {
      const result = legible(text, [background], 4.5);
      expect(contrast(result, background)).toBeGreaterThanOrEqual(4.5);
      expect(result === text).toBe(contrast(text, background) >= 4.5);
    }),
  );
});
