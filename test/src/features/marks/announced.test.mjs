import { expect, test } from 'vitest';
import { track } from '../../../../src/features/marks/announced';
import { titleReader } from '../../../../src/features/marks/titles';

/** Gives what each reading says, one second apart unless it has `now`. */
function story(readings, { own = {}, script = '', warn } = {}) {
  const read = titleReader(own, () => script ?? undefined, warn);
  let tracked;
  return readings.map(({ now, hasRung, ...facts }, i) => {
    const reading = { command: 'zsh', title: '', ...facts };
    const title = read(reading, tracked?.title?.program);
    tracked = track(tracked, reading, title, { now: now ?? 1000 * i, longerThan: 10_000, hasRung });
    const mark = tracked.ongoing ?? tracked.result;
    return mark ? `${mark.state} ${mark.text}`.trim() : '';
  });
}
const titled = (command, ...titles) => titles.map((title) => ({ command, title }));
const bar = (command, state, percent = 40, now = undefined) => ({
  command,
  progress: { state, percent },
  now,
});

test('a turn ends once, with its task; starting is no turn', () => {
  const start = ['app', '⠹ app', 'app'];
  const turn = ['⠹ Fix | app', '[ . ] Action Required | Fix | app', 'Fix | app', 'Fix | app'];
  expect(story(titled('codex', ...start, '[ ! ] Action Required | app', ...turn))).toEqual([
    ...['', 'working codex', '', 'waiting codex'],
    ...['working codex: Fix', 'waiting codex: Fix', 'ended codex: Fix', ''],
  ]);
});

test.for([
  ['codex', '⠹ Fix | app', 'Fix | app', 'done codex: Fix'],
  ['gemini', '✦  Working…', '◇  Ready', 'ended gemini'],
  // As on macOS, where the script is not known.
  ['node', '⠹ Fix | app', 'Fix | app', 'ended codex: Fix'],
])('a bell at the end of a turn of %s', ([command, busy, title, mark]) => {
  const readings = [...titled(command, busy), { command, title, hasRung: true }];
  expect(story(readings, { script: null })[1]).toBe(mark);
});

test('a title that outlives its program says nothing, and is no success', () => {
  expect(story([...titled('codex', '⠹ app'), ...titled('zsh', '⠹ app', 'app')])).toEqual([
    'working codex',
    '',
    '',
  ]);
});

test.for([
  ['/usr/local/bin/gemini', 'working gemini', 'ended gemini'],
  ['/usr/lib/node_modules/@google/gemini-cli/dist/index.js', 'working gemini', 'ended gemini'],
  ['/home/me/gemini/server.js', '', ''],
  // As on macOS, where the script is not known.
  [null, 'working gemini', 'ended gemini'],
])('under node %s', ([script, ...expected]) => {
  expect(story(titled('node', '✦  Working…', '◇  Ready'), { script })).toEqual(expected);
});

test('a pattern that takes too long is named, and left out', () => {
  const warnings = [];
  const options = { own: { slow: { working: '^(a+)+$' } }, warn: (text) => warnings.push(text) };
  expect(story(titled('slow', `${'a'.repeat(60)}!`, 'a'), options)).toEqual(['', '']);
  expect(warnings).toEqual([expect.stringContaining('[mark.titles.slow]')]);
});

test('progress ends with its program, and does not return with the next one', () => {
  expect(
    story([
      bar('cargo', 'indeterminate'),
      bar('cargo', 'normal'),
      bar('zsh', 'normal', 41),
      bar('vim', 'normal', 41),
      bar('cargo', 'normal', 1),
    ]),
  ).toEqual(['working cargo', 'working cargo 40%', '', '', 'working cargo 1%']);
});

test("a shell script's progress lasts while it changes", () => {
  expect(
    story([
      bar('sh', 'normal', 1, 0),
      bar('sh', 'normal', 2, 14_000),
      bar('sh', 'normal', 2, 28_000),
      bar('sh', 'normal', 2, 30_000),
    ]),
  ).toEqual(['working 1%', 'working 2%', 'working 2%', '']);
});

test('an error is one failure, also if its program has ended', () => {
  expect(story([bar('cargo', 'paused'), bar('zsh', 'error'), bar('zsh', 'error')])).toEqual([
    'waiting cargo 40%',
    'failed 40%',
    '',
  ]);
});

test('a long command is a result, unless it ended before the first reading', () => {
  const ended = (at, seconds, status) => ({ finished: { at, seconds, status } });
  expect(
    story([
      ended(1, 60, 0),
      { command: 'make', isRunning: true },
      ended(2, 65, 2),
      ended(2, 65, 2),
      ended(3, 9, 1),
    ]),
  ).toEqual(['', '', 'failed make 1m 05s', '', '']);
});
