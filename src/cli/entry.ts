import { messageOf } from '../../streams/system/errors';
import { splitGlobalFlags } from './arguments';
import { getValue } from './client/get-value';
import { printError, EXIT } from './output/print';

/** A prompt runs `get`, a tool's hook `mark`, and tmux runs `start`; their plain forms skip loading all other commands. */
async function run(args: string[]): Promise<number> {
  if (Number.parseInt(process.versions.node) < 20) {
    throw new Error(
      `needs Node 20 or later, and ${process.execPath} is ${process.version}; run \`statusd doctor\` to look for a newer one, or set STATUSD_NODE`,
    );
  }
  const before = splitGlobalFlags(args);
  const [command, ...afterCommand] = before.rest;
  const after = splitGlobalFlags(afterCommand);
  const flags = { ...before.flags, ...after.flags };
  const [key, path, ...extra] = after.rest;
  const plain = extra.length === 0 && !after.rest.some((word) => word.startsWith('-'));

  if (plain && key && (command === 'get' || command === 'g')) return getValue(key, path, flags);
  if (command === 'mark') {
    const { parsePlainMark, sendMark } = await import('./client/send-mark');
    const mark = parsePlainMark(after.rest);
    if (mark) return sendMark(mark.words, { ...flags, ...mark.flags });
  }
  if (command === 'start' && key === undefined) {
    return (await import('./client/start-daemon')).startDaemon(flags);
  }
  return (await import('./program')).runProgram(args);
}

run(process.argv.slice(2)).then(
  (status) => process.exit(status),
  (error: unknown) => {
    printError(messageOf(error));
    process.exit(EXIT.error);
  },
);
