import { mkdirSync } from 'node:fs';
import { shellReportsDirectory } from '../../protocol/address';
import type { CommandSpec } from '../command';
import { EXIT, write } from '../output/print';
import { HOOKS } from '../shell-hooks/hooks';
import { chooseShell, SHELLS } from '../shells';

export const init: CommandSpec<object> = {
  name: 'init',
  aliases: ['i'],
  arguments: '<shell>',
  completes: SHELLS,
  summary:
    'Print the shell hook, which reports directory changes, long commands and environment variables.',
  details: 'Supports bash, zsh and fish. The hook does not start any processes.',
  example: 'eval "$(statusd init zsh)"    # in fish: statusd init fish | source',
  run([name]) {
    const script = HOOKS[chooseShell(name)];
    const folder = shellReportsDirectory(process.env);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    write(script(folder));
    return EXIT.ok;
  },
};
