import { Command, CommanderError } from 'commander';
import { messageOf } from '../../streams/system/errors';
import { nearest } from '../../streams/text/nearest';
import { currentBuild } from '../protocol/build';
import { expandShorthand, splitGlobalFlags } from './arguments';
import type { CommandSpec } from './command';
import { completion } from './commands/completion';
import { COMMANDS, SHELL_GROUP } from './commands/registry';
import { exampleText, HELP } from './help';
import { printError, EXIT, write } from './output/print';

export const GLOBAL_OPTIONS = [
  ['-L <name>', 'use the tmux server with this socket name, like tmux -L'],
  ['-S <path>', 'use the tmux server at this socket path, like tmux -S'],
  ['--socket <path>', "use this path for the daemon's own socket"],
] as const;

export const ALL_COMMANDS: readonly CommandSpec[] = [...COMMANDS, completion(COMMANDS)];

const ELSEWHERE = new Map([
  ['uninstall', 'setup --undo'],
  ['migrate', 'setup --migrate'],
  ['version', '--version'],
]);

function buildProgram(onStatus: (status: number) => void): Command {
  const program = new Command('statusd')
    .description('Live values for the tmux status line, from one daemon.')
    .version(currentBuild().version)
    .exitOverride()
    .commandsGroup(SHELL_GROUP)
    .helpCommand('help [command]', 'Show help for a command.')
    .configureHelp(HELP)
    .configureOutput({
      writeOut: write,
      outputError: (text) => printError(text.replace(/^error: /, '').trim()),
    })
    .addHelpText('after', exampleText('statusd setup --theme catppuccin'));
  for (const [flags, description] of GLOBAL_OPTIONS) program.option(flags, description);

  for (const spec of ALL_COMMANDS) {
    const command = program
      .command(spec.name)
      .aliases(spec.aliases ?? [])
      .helpGroup(spec.group ?? SHELL_GROUP)
      .summary(spec.summary)
      .description([spec.summary, spec.details].filter(Boolean).join(' '))
      .addHelpText('after', exampleText(spec.example))
      .action(async () => onStatus(await spec.run(command.args, command.optsWithGlobals<never>())));
    if (spec.arguments) command.arguments(spec.arguments);
    for (const option of spec.options ?? []) command.addOption(option);
  }
  return program;
}

function requireKnown(word: string | undefined): void {
  const names = ['help', ...ALL_COMMANDS.map(({ name }) => name)];
  const aliases = ALL_COMMANDS.flatMap((command) => command.aliases ?? []);
  if (word === undefined || word.startsWith('-') || [...names, ...aliases].includes(word)) return;
  const guess = ELSEWHERE.get(word) ?? (/\.../.test(word) ? `get ${word}` : nearest(word, names));
  const cure = guess ? `did you mean \`statusd ${guess}\`?` : '`statusd --help` lists them';
  throw new Error(`unknown command '${word}'; ${cure}`);
}

export async function runProgram(args: readonly string[]): Promise<number> {
  const [name, ...words] = splitGlobalFlags(args).rest;
  const spec = ALL_COMMANDS.find((command) => command.name === name);
  let status: number = EXIT.ok;
  try {
    if (spec?.parsesItself && !/^(-h|--help)$/.test(words[0] ?? '')) {
      return await spec.run(words, {} as never);
    }
    const expanded = expandShorthand(args);
    const [command, topic] = splitGlobalFlags(expanded).rest;
    requireKnown(command === 'help' ? topic : command);
    await buildProgram((result) => (status = result)).parseAsync(expanded, {
      from: 'user',
    });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) printError(messageOf(error));
    else if (error.exitCode === 0) return EXIT.ok;
    return spec?.errorStatus ?? EXIT.error;
  }
}
