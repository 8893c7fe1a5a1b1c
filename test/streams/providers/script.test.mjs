import { vi } from 'vitest';
import { parseOutput } from '../../../streams/providers/script/output';

import { expect, harness, soon, test, useVirtualTime } from '../../support/harness.mjs';

const plain = (stdout, output) =>
  JSON.parse(JSON.stringify(parseOutput(stdout, { output, markup: false })));

test.for([
  ['\n\x1b[0m\nfirst\r\nsecond\n', 'text', { value: 'first' }],
  ['10%\r100%\n', 'text', { value: '100%' }],
  ['', 'text', { value: null }],
  ['a=1=2\r\n# note\nempty=\n', 'kv', { a: '1=2', empty: null }],
  [
    `a="x \\"y\\""\nexport b='it'\\''s' # why\nc="1" and "2"\nd=""`,
    'kv',
    { a: 'x "y"', b: "it's", c: '"1" and "2"', d: null },
  ],
  ['\x1b[1m{\x1b[0m\n "a": [1],\n "b": "x"\n}', 'json', { a: [1], b: 'x' }],
  ['42', 'json', { value: 42 }],
])('%j as %s', ([stdout, output, values]) => expect(plain(stdout, output)).toEqual(values));

test('JSON that is broken or too deep names the cause', () => {
  expect(() => plain('{', 'json')).toThrow('output = "json", but');
  expect(plain('['.repeat(64) + ']'.repeat(64), 'json')).toHaveProperty('value');
  expect(() => plain('['.repeat(65) + ']'.repeat(65), 'json')).toThrow('limit of 64');
});

const TEXT = 'a=é\r\n';
test.for([
  ['a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16, big end first, with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
])('output with %s gives the same fields', async ([, bytes], { box }) => {
  const section = (name, more) =>
    `[script.${name}]\noutput = "kv"\ncommand = "cat ${box.write('output', bytes)}${more}\n`;
  const { values } = harness(box, {
    config: section('once', '"') + section('stream', '; sleep 60"\nstream = true'),
  });
  expect([await values('once'), await values('stream')]).toEqual([{ a: 'é' }, { a: 'é' }]);
});

test('a script with a long interval is tried again soon after a failure', async ({ box }) => {
  useVirtualTime();
  const started = [];
  const run = async () => {
    const status = started.push(Date.now()) < 4 ? 1 : 0;
    return { status, stderr: status ? 'no network' : '', bytes: Buffer.from(status ? '' : 'up') };
  };
  const files = { stat: async () => ({ isDirectory: () => true }) };
  const samples = harness(box, {
    config: '[script.s]\ncommand = "x"\ninterval = "1d"',
    replace: { processes: { run }, files },
  }).follow('s');
  await vi.advanceTimersByTimeAsync(600_000);
  expect(started.map((at) => (at - started[0]) / 1000)).toEqual([0, 2, 6, 14]);
  expect(samples.at(-1).values).toEqual({ value: 'up' });
});

test.for([
  ['text', String.raw`\r1\r2`],
  ['json', String.raw`{"value":"1"}\r{"value":"2"}\r`],
])('a %s stream that redraws its line shows the latest', async ([output, printed], { box }) => {
  const command = `printf '${printed}'; sleep 60`;
  const config = `[script.s]\nstream = true\noutput = "${output}"\ncommand = ${JSON.stringify(command)}`;
  const samples = harness(box, { config }).follow('s');
  await soon(() => samples.at(-1).values).toEqual({ value: '2' });
});

const ran = (box, command, more = '') =>
  harness(box, { config: `[script.s]\ncommand = ${JSON.stringify(command)}\n${more}` })
    .follow('s')
    .settled();

test.for([
  ['grep -c TODO /dev/null', '', { value: '0' }],
  ['grep -c TODO /dev/null', 'tty = true', { value: '0' }],
  ['echo inactive; exit 3', '', { value: 'inactive' }],
  ['echo n=0; exit 1', 'output = "kv"', { n: '0' }],
])('%s with %j has answered, whatever its status', async ([command, more, values], { box }) => {
  expect(await ran(box, command, more)).toEqual(expect.objectContaining({ values }));
});

test.for([
  ['grep -c TODO missing | wc -l; exit 2', ''],
  ['grep -c TODO missing', 'tty = true'],
  ['echo; exit 1', ''],
  ['echo "Error: no token"; exit 1', ''],
  ['echo half; kill -9 $$', ''],
  ['echo {; exit 1', 'output = "json"'],
])('%s with %j has failed', async ([command, more], { box }) => {
  const { values, error } = await ran(box, command, more);
  expect([values, error]).toEqual([{}, expect.stringContaining('exited with status')]);
});
