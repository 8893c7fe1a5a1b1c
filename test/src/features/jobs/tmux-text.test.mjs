import fc from 'fast-check';
import { TMUX_NUMBER } from '../../../../e2e/support/sandbox.mjs';
import { HandBack } from '../../../../src/features/jobs/job';
import {
  commandPieces,
  drawnText,
  endsWithEmptyLine,
  expandableText,
  lastLine,
} from '../../../../src/features/jobs/tmux-text';
import { expect, soon, test } from '../../../support/harness.mjs';

const PIECES = [
  ...['a', 'é', ' ', '\t', '\n', '\r\n', '%H', '%%', ',', '}', ']', '(', ')', '[', '\x1b[1m'],
  ...['#', '##', '#,', '#}', '#S', '#x', '#[fg=#FF0000]', '#[bold]', '#(echo job)', '#{pid}'],
];
const outputs = fc.array(fc.constantFrom(...PIECES), { maxLength: 7 }).map((all) => all.join(''));

function ours(output) {
  try {
    if (endsWithEmptyLine(Buffer.from(output))) return undefined;
    return drawnText(lastLine(Buffer.from(output)), TMUX_NUMBER < 304);
  } catch (error) {
    if (error instanceof HandBack) return undefined;
    throw error;
  }
}

test('any output gives what real tmux gives for it, or is left to tmux', async ({ box }) => {
  box.server('', { start: false });
  const cases = fc.sample(outputs, 200).filter((output) => ours(output) !== undefined);
  expect(cases.length).toBeGreaterThan(80);
  const show = cases.map((output, i) => `display -p '<#(cat ${box.write(`out/${i}`, output)})>'`);
  // A client sees a job's output the second time that it asks.
  const script = box.write('ask.conf', [...show, 'run "sleep 0.5"', ...show].join('\n'));
  const theirs = () => box.tmux('source-file', script).split('\n').slice(cases.length);
  // tmux 3.4 prints control characters as escapes.
  const unescaped = (line) => line.replaceAll('\\033', '\x1b').replaceAll('\\t', '\t');
  await soon(() => theirs().map((line, i) => [cases[i], unescaped(line)])).toEqual(
    cases.map((output) => [output, `<${ours(output)}>`]),
  );
});

test.for([
  [Buffer.from([0xff]), /not UTF-8/],
  [Buffer.from('a\0b'), /not UTF-8/],
  [Buffer.from('x'.repeat(5000)), /too long/],
])('output %#, which statusd cannot match, is refused', ([output, reason]) => {
  expect(() => lastLine(output)).toThrow(reason);
});

test.for([
  ['echo 5%% ## #S #{?pid,a,b}', false, 'echo 5% # <#S> <#{?pid,a,b}>'],
  ['date +%H', false, /fills the time/],
  ['date +%%H', true, /fills the time/],
  ['echo #{client_width}', false, /may differ between clients/],
  ['echo #{E:@mine}', false, /may differ between clients/],
])('the command %j, nested: %s', ([command, isNested, expected]) => {
  const parts = () =>
    commandPieces({ command, isNested })
      .map(({ text, format }) => text ?? `<${format}>`)
      .join('');
  if (expected instanceof RegExp) expect(parts).toThrow(expected);
  else expect(parts()).toEqual(expected);
});

test('output with formats expands as tmux expands it for a job, and starts no job', async ({
  box,
}) => {
  box.server('', { start: false });
  const job = `#(touch ${box.path('ran')})`;
  const more = [
    job,
    '#{?pid,',
    '#{==:',
    '#{E:',
    '#{l:#}',
    '#{s/a/#',
    '/:pid}',
    '#{session_name}',
    '%',
  ];
  const lines = fc.array(
    fc.constantFrom(...PIECES.filter((one) => !/[\n\t\x1b]/.test(one)), ...more),
    { maxLength: 6 },
  );
  const cases = fc.sample(lines, 200).flatMap((pieces) => {
    const line = `${pieces.join('')}.`;
    try {
      return { line, text: expandableText(line) };
    } catch {
      return [];
    }
  });
  expect(cases.length).toBeGreaterThan(80);
  box.tmux(...cases.flatMap(({ text }, i) => [';', 'set', '-g', `@t${i}`, text]).slice(1));
  const ours = box.tmux(
    'source-file',
    box.write('ours.conf', cases.map((_, i) => `display -p '<#{T:@t${i}}>'`).join('\n')),
  );
  const show = cases.map(({ line }, i) => `display -p '<#(cat ${box.write(`out/${i}`, line)})>'`);
  const script = box.write('ask.conf', [...show, 'run "sleep 0.5"', ...show].join('\n'));
  await soon(() => box.tmux('source-file', script).split('\n').slice(cases.length)).toEqual(
    ours.split('\n'),
  );
  expect(box.read('ran')).toBeUndefined();
});
