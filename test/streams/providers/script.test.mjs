import { expect, test } from 'vitest';
import { parseOutput } from '../../../streams/providers/script/output';

const plain = (stdout, output) =>
  JSON.parse(JSON.stringify(parseOutput(stdout, { output, markup: false })));

test.for([
  ['\n\x1b[0m\nfirst\r\nsecond\n', 'text', { value: 'first' }],
  ['10%\r100%\n', 'text', { value: '100%' }],
  ['', 'text', { value: null }],
  ['a=1=2\r\n# note\nempty=\n', 'kv', { a: '1=2', empty: null }],
  ['\x1b[1m{\x1b[0m\n "a": [1],\n "b": "x"\n}', 'json', { a: [1], b: 'x' }],
  ['42', 'json', { value: 42 }],
])('%j as %s', ([stdout, output, values]) => expect(plain(stdout, output)).toEqual(values));

test('JSON that is broken or too deep names the cause', () => {
  expect(() => plain('{', 'json')).toThrow('output = "json", but');
  expect(plain('['.repeat(64) + ']'.repeat(64), 'json')).toHaveProperty('value');
  expect(() => plain('['.repeat(65) + ']'.repeat(65), 'json')).toThrow('limit of 64');
});
