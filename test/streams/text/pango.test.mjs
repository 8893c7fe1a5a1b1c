import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pangoColor, parsePango, tmuxStyleOf } from '../../../streams/text/pango';

const runs = (markup, base) =>
  parsePango(markup, base).map(({ text, style }) => [text, tmuxStyleOf(style)]);

test.for([
  [
    'a<b>b<i>c</i></b>',
    [
      ['a', ''],
      ['b', 'bold'],
      ['c', 'bold,italics'],
    ],
  ],
  [
    `<span font='Awesome 5' color = "#F00" bgcolor='navy' >x</span>`,
    [['x', 'fg=#ff0000,bg=#000080']],
  ],
  ['<b><span weight="400" underline="double">x</span></b>', [['x', 'underscore']]],
  [
    '<markup><small>1 &lt; 2 &amp;amp; &#233;&#x1F600;</small><span/></markup>',
    [['1 < 2 &amp; é😀', '']],
  ],
  ['<u>Tom & Jerry <3 <br></u>', [['Tom & Jerry <3 <br>', 'underscore']]],
  ['&#xD800;&#9999999;&nbsp;', [['&#xD800;&#9999999;&nbsp;', '']]],
  ['Vec<u>', [['Vec<u>', '']]],
  ['<b><i>x</b></i>', [['<b><i>x</b></i>', '']]],
  ['<span color="red]#(job)">x</span>', [['x', '']]],
])('%s', ([markup, expected]) => expect(runs(markup)).toEqual(expected));

test.for([
  ['#AbC', '#aabbcc'],
  ['#11223380', '#112233'],
  ['#111222333', '#112233'],
  ['#111122223333', '#112233'],
  ['#11223300', undefined],
  ['#12345', undefined],
  ['Red', 'red'],
  ['constructor', undefined],
])('the colour %s', ([written, color]) => expect(pangoColor(written)).toBe(color));

const escape = (text) => text.replace(/[<&]/g, (one) => (one === '<' ? '&lt;' : '&#38;'));
const TAGS = [
  ['b', '', { bold: true }],
  ['tt', '', {}],
  ['span', ' foreground="#00F" size=\'>\'', { fg: '#0000ff' }],
  ['span', " color='red' font_weight='normal'", { fg: 'red', bold: false }],
];
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.string({ unit: fc.constantFrom(...'a <>&;"/é😀', '<b>', '&lt;'), minLength: 1 }),
    fc.record({ tag: fc.constantFrom(...TAGS), children: fc.array(tie('tree'), { maxLength: 3 }) }),
  ),
}));
const written = (node) =>
  node.tag
    ? `<${node.tag[0]}${node.tag[1]}>${node.children.map(written).join('')}</${node.tag[0]}>`
    : escape(node);
const leaves = (node, style) =>
  node.tag
    ? node.children.flatMap((child) => leaves(child, { ...style, ...node.tag[2] }))
    : [{ text: node, style }];
const characters = (all) =>
  all.flatMap(({ text, style }) => Array.from(text, (one) => [one, style]));

test('each character of a document has the style of the tags around it', () =>
  fc.assert(
    fc.property(tree, (node) => {
      const base = { fg: 'green' };
      expect(characters(parsePango(written(node), base))).toEqual(characters(leaves(node, base)));
    }),
  ));

const soup = fc.string({
  unit: fc.constantFrom(
    ...'<>/&;="\' #]Z',
    '<b>',
    '</b>',
    '<span color="',
    '">',
    '</span>',
    '#f00',
    '#(job)',
    '&#',
  ),
  maxLength: 30,
  size: 'max',
});

test('broken markup gives only plain styles, and loses no text outside a tag', () =>
  fc.assert(
    fc.property(soup, (markup) => {
      const parsed = runs(`Q${markup}Q`);
      for (const [, style] of parsed) expect(style).toMatch(/^(?:(?:fg=#[\da-f]{6}|bold),?)*$/);
      const text = parsed.map(([one]) => one).join('');
      expect(text).toMatch(/^Q.*Q$/s);
      if (!markup.includes('<span')) expect(text.split('Z').length).toBe(markup.split('Z').length);
    }),
    { numRuns: 500 },
  ));

test('long and deep markup is read', () => {
  expect(runs(`${'<b>'.repeat(50_000)}x${'</b>'.repeat(50_000)}`)).toEqual([['x', 'bold']]);
  expect(runs('<span a="b" '.repeat(50_000))).toHaveLength(1);
});
