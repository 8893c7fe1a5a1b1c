import { Option } from 'commander';
import { STATES } from '../../../streams/providers/mark/states';
import { sendMark, type MarkFlags } from '../client/send-mark';
import { pidOption, type CommandSpec } from '../command';

export const mark: CommandSpec<MarkFlags> = {
  name: 'mark',
  arguments: '<state> [text...]',
  completes: [...STATES, 'clear', 'next'],
  summary: 'Mark this pane as working, done, failed or waiting.',
  details:
    '`clear` removes the mark, and `next` takes you to the most urgent pane. Outside tmux it does nothing, and exits 0.',
  options: [new Option('--pane <id>', 'mark this other pane'), pidOption],
  example: 'make && statusd mark done built || statusd mark failed',
  run: sendMark,
};
