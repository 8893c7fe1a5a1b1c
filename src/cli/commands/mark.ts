import { Option } from 'commander';
import { MARK_ACTIONS, STATES } from '../../../streams/runtime/marks';
import { shortDuration } from '../../../streams/text/numbers';
import { addressOf, type GlobalFlags } from '../client/address';
import { sendMark, type MarkFlags } from '../client/send-mark';
import { ask } from '../client/with-daemon';
import { durationOption, pidOption, type CommandSpec } from '../command';
import { EXIT, print, toJson } from '../output/print';
import { table } from '../output/table';

async function printMarks(flags: GlobalFlags & { json?: boolean }): Promise<number> {
  const { marks } = await ask(addressOf(flags), { op: 'marks' });
  const rows = marks.map(({ pane, window, window_name, state, age, text }) => [
    pane,
    `${window} ${window_name}`,
    state,
    shortDuration(age),
    text,
  ]);
  if (flags.json) print(toJson(marks, 2));
  else if (rows.length > 0) print(...table(rows, ['PANE', 'WINDOW', 'STATE', 'AGE', 'TEXT']));
  return EXIT.ok;
}

export const mark: CommandSpec<MarkFlags & { json?: boolean }> = {
  name: 'mark',
  arguments: '<state> [text...]',
  completes: [...STATES, ...MARK_ACTIONS],
  summary: 'Mark this pane as working, done, ended, failed or waiting.',
  details:
    '`clear` removes the mark, or with states after it only a mark in one of them; `next` takes you to the most urgent pane, and `list` prints all marks. `hook AGENT` is what the hooks from `setup --agent` run. Outside tmux, marking does nothing and exits 0.',
  options: [
    new Option('--pane <id>', 'mark this other pane'),
    pidOption,
    durationOption(
      '--idle <duration>',
      'end `working` after this much silence, or `waiting` once you have answered',
    ),
    new Option('--json', 'with `list`, print JSON'),
  ],
  example: 'make && statusd mark done built || statusd mark failed',
  run: (args, flags) => (args[0] === 'list' ? printMarks(flags) : sendMark(args, flags)),
};
