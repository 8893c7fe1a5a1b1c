import { realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { isWithin } from '../../streams/system/directories';
import { CLI_ENTRY } from '../protocol/build';

/** fnm gives each shell a link of its own to Node's folder, in one of these. */
const isTemporary = (path: string) =>
  path.includes('multishells') ||
  [tmpdir(), '/tmp', '/run/user'].some((folder) => isWithin(path, folder));

/**
 * The path of this statusd, to write in a config or a hook. Other links stay as they are, since
 * they are what outlasts an upgrade.
 */
export function ownProgram(): string {
  const program = resolve(process.argv[1] ?? CLI_ENTRY);
  return isTemporary(program) ? join(realpathSync(dirname(program)), basename(program)) : program;
}
