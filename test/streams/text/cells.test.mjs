import { expect, test } from 'vitest';
import { cellsOf, lastCells } from '../../../streams/text/cells';

test.for([
  ['plain', 5],
  ['漢字', 4],
  ['e\u0301', 1],
  ['❤️', 2],
  ['😀️', 2],
  ['👨‍👩‍👧', 6],
  ['🇯🇵', 2],
  ['🩷', 2],
  ['\ue0b0✓', 2],
])('%s takes at most %i cells in any tmux', ([text, cells]) => expect(cellsOf(text)).toBe(cells));

test('the end of a text is cut between characters, and not before an accent', () =>
  expect(['abc', 'abcd', 'a漢字', 'xe\u0301abc'].map((text) => lastCells(text, 3))).toEqual([
    'abc',
    '…bcd',
    '…字',
    '…abc',
  ]));
