import { expect, test } from 'vitest';
import { rename } from '../../../../streams/text/rename';

test('a pattern that would never end is left out and named, and the others apply', () => {
  const rules = { '(a+)+$': '', '!': '?', '^b$': '' };
  expect(rename([`${'a'.repeat(60)}!`, 'b'], rules)).toEqual({
    names: [`${'a'.repeat(60)}?`, 'b'],
    error: expect.stringContaining('"(a+)+$" took over'),
  });
});
