import type { ParsedScript } from 'unbash';
import type { Environment } from '../../../../streams/system/directories';
import type { Files } from '../../../../streams/system/files';
import { HandBack, type Call } from '../job';
import type { CommandReading } from './commands';
import { Findings } from './findings';
import type { InputSpec } from './needs';
import type { Shell } from './shell';
import { readNode, readStatements } from './statements';
import { refuse } from './values';

/*
 * Finds what a job's output depends on, by reading its command and scripts. Nothing is run. Only
 * listed syntax, programs and flags are accepted; the first thing that is not ends the reading.
 */

const MOST_DEPTH = 20;

export interface Dependencies extends Pick<
  Findings,
  'meters' | 'scripts' | 'missing' | 'calls' | 'usesStartDirectory' | 'canBranch'
> {
  /** Why the job may have a side effect, or an input that statusd cannot watch. */
  obstacle?: string;
  inputs: InputSpec[];
  /** It only prints its one input, as `cat FILE` and `tmux ls` do. */
  isOnlyInput: boolean;
}

function isOnlyInput({ commands: [only, ...others] }: ParsedScript, { calls, inputs }: Findings) {
  if (only?.command.type !== 'Command' || others.length + calls.length + inputs.size !== 2) {
    return false;
  }
  const { name, args, redirects } = only.command;
  const isPlain = redirects.every(
    (one) =>
      one.type === 'Redirect' &&
      one.operator === '>' &&
      one.descriptor?.type === 'FileDescriptor' &&
      one.descriptor.value === 2,
  );
  const kind = [...inputs.values()][0]?.kind;
  return (
    isPlain &&
    (name?.text === 'cat'
      ? args.length === 1 && kind === 'file'
      : name?.text === 'tmux' && kind === 'tmux')
  );
}

export async function readJob(
  { command, directory }: Pick<Call, 'command' | 'directory'>,
  files: Files,
  env: Environment,
): Promise<Dependencies> {
  const { parse } = await import('unbash');
  const found = new Findings(files, env, directory);
  let depth = 0;
  async function nested(read: () => Promise<unknown>): Promise<void> {
    if (++depth > MOST_DEPTH) refuse('it calls itself');
    await read();
    depth--;
  }
  const reading: CommandReading = {
    found,
    commandCount: 0,
    async readScript(script, shell) {
      if (!script || script.errors?.length) refuse('statusd cannot parse it');
      await nested(() => readStatements(reading, shell, script.commands));
    },
    readCode: (code, shell) => reading.readScript(parse(code), shell),
    readFunction: (body, shell) => nested(() => readNode(reading, shell, body)),
  };
  const shell: Shell = {
    isBash: false,
    variables: new Map(),
    exported: new Set(),
    functions: new Map(),
    script: 'sh',
    source: '',
    positional: [],
    directory: null,
    hasInput: false,
    printed: '',
    locals: [],
    jumps: [],
  };

  const script = parse(command);
  const obstacle = await reading.readScript(script, shell).catch((error: unknown) => {
    if (!(error instanceof HandBack)) throw error;
    return error.message;
  });
  const { meters, scripts, missing, calls, usesStartDirectory, canBranch } = found;
  return {
    ...{ meters, scripts, missing, calls, usesStartDirectory, canBranch },
    obstacle: obstacle ?? undefined,
    inputs: [...found.inputs.values()],
    isOnlyInput: isOnlyInput(script, found),
  };
}
