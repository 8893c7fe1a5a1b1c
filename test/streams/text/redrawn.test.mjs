import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lastDrawn, splitRedrawnLines } from '../../../streams/text/redrawn';

function shown(chunks, limit = 100) {
  const lines = [];
  chunks.forEach(splitRedrawnLines((line) => lines.push(lastDrawn(line)), limit));
  return lines;
}

test.for([
  [
    ['\r10%', '\r20%'],
    ['10%', '20%'],
  ],
  [
    ['10%\r', '20%\r30%\r'],
    ['10%', '30%'],
  ],
  [
    ['\rlong text', '\r\x1b[K', 'short'],
    ['long text', 'long text', '\x1b[Kshort'],
  ],
  [
    ['\x1b[2K\x1b[1Ga', '\x1b[2K\x1b[Gb'],
    ['a', 'b'],
  ],
  [
    ['at 10\b\b', '20'],
    ['at 10', 'at 20'],
  ],
  [
    ['\r99%', '\rdone\nnext'],
    ['99%', 'done'],
  ],
  [
    ['a\r', '\nb\r\n'],
    ['a', 'a', 'b'],
  ],
  [['hal', 'f\n'], ['half']],
])('%j', ([chunks, lines]) => expect(shown(chunks)).toEqual(lines));

test('redraws do not count towards the limit of a line, but its text does', () => {
  expect(shown(Array(1000).fill('\rtext')).at(-1)).toBe('text');
  expect(shown(Array(1000).fill('x\b')).at(-1)).toBe('x');
  expect(() => shown(['\r', ...Array(1000).fill('x')])).toThrow('longer than the limit');
});

test('wherever the output is cut, the same text is shown in the end', () =>
  fc.assert(
    fc.property(fc.array(fc.string({ unit: fc.constantFrom(...'ab\r\b\n') })), (chunks) => {
      const all = ['\r', ...chunks, 'z\r'];
      expect(shown(all, Infinity).at(-1)).toBe(shown([all.join('')], Infinity).at(-1));
    }),
  ));
