import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cpuWeights, heaviest } from '../../../../src/features/line/heaviest';
import { parseProcStat, parsePsRow } from '../../../../streams/system/process-usage';

const PANES = new Map([[10, '%1']]);
const process = (pid, parent, leader, name, seconds, children = 0) => ({
  pid,
  parent,
  leader,
  name,
  seconds,
  withChildren: seconds + children,
});
const SHELL = process(10, 1, 10, 'bash', 0);

function culprit(before, now) {
  const { process, pane, amount } = heaviest(
    cpuWeights([SHELL, ...before], [SHELL, ...now]),
    PANES,
  );
  return [process.name, pane, amount];
}

test("a build is named after the command that leads it, and its compilers' time counts once", () => {
  const before = [process(20, 10, 20, 'cargo', 1), process(21, 20, 20, 'rustc', 50)];
  const now = [process(20, 10, 20, 'cargo', 1, 52), process(22, 20, 20, 'rustc', 3)];
  expect(culprit(before, now)).toEqual(['cargo', '%1', 5]);
});

test('under a shell script, the busy program is named', () => {
  expect(culprit([], [process(20, 10, 20, 'sh', 0), process(21, 20, 20, 'ffmpeg', 3)])).toEqual([
    'ffmpeg',
    '%1',
    3,
  ]);
});

test('outside the panes, the processes of one program add up', () => {
  const now = [
    process(20, 10, 20, 'vim', 3),
    process(30, 1, 30, 'chrome', 2),
    process(31, 30, 30, 'chrome', 2),
  ];
  expect(culprit([], now)).toEqual(['chrome', undefined, 4]);
});

test('a process can have any name', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a) (1') }), (name) => {
      expect(
        parseProcStat(`7 (${name}) S 2 3 0 0 0 0 0 0 0 0 150 50 100 0 0 0 0 0 0 0 5 0`),
      ).toEqual({
        ...process(7, 2, 3, name, 2, 1),
        residentBytes: 5 * 4096,
        startedAt: 0,
      });
    }),
  );
});

test("macOS's ps gives a path, and minutes", () => {
  expect(parsePsRow(' 7  2  3  10 61:02.50 /Applications/A B.app/My App')).toEqual({
    ...process(7, 2, 3, 'My App', 3662.5),
    residentBytes: 10_240,
  });
});
