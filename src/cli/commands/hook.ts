import { existsSync, lstatSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt } from '../../../streams/system/errors';
import { readConfig } from '../../../streams/git/run-git';
import { configValue } from '../../../streams/git/config';
import { replaceFile } from '../../../streams/system/files';
import { printable } from '../../../streams/text/printable';
import type { CommandSpec } from '../command';
import { repositoryHere } from '../here';
import { invocation } from '../invocation';
import { localSystem } from '../local-system';
import { EXIT, print } from '../output/print';

const MARK = '# added by statusd';
const OUR_LINE = new RegExp(`^.*${MARK}\\n`, 'm');
const SHELL_SHEBANG = /^#!.*\b(ba|da|k|z)?sh\b.*\n/;
const EARLIER = 'post-checkout.before-statusd';
/** For a hook that is no shell script, or is a link to a file that others share. */
const WRAPPER = `#!/bin/sh\n[ -x "\${0%/*}/${EARLIER}" ] || exit 0\nexec "\${0%/*}/${EARLIER}" "$@"\n`;

/** In the background with no output, so it can neither fail nor delay a checkout. */
const hookLine = () =>
  `(${invocation()} refresh --no-start git </dev/null >/dev/null 2>&1 &) ${MARK}\n`;

// latin1 keeps every byte of someone else's file as it is.
const read = (path: string) => attempt(() => readFileSync(path, 'latin1'));
const save = (path: string, text: string, mode: number) =>
  replaceFile(path, Buffer.from(text, 'latin1'), mode);

function install(hook: string, earlier: string): string {
  const stats = lstatSync(hook, { throwIfNoEntry: false });
  const theirs =
    stats?.isFile() && stats.mode & 0o100 ? read(hook)?.replace(OUR_LINE, '') : undefined;
  const editable = theirs !== undefined && SHELL_SHEBANG.test(theirs);
  if (stats && !editable) {
    if (existsSync(earlier)) {
      throw new Error(`${earlier} already exists; move or remove it, then run this again`);
    }
    renameSync(hook, earlier);
  }
  const line = Buffer.from(hookLine()).toString('latin1');
  // Right after the first line, since the rest may exit or exec.
  const text = (editable ? theirs : WRAPPER).replace(SHELL_SHEBANG, (shebang) => shebang + line);
  save(hook, text, stats && editable ? stats.mode & 0o777 : 0o755);
  return `Installed ${hook}`;
}

function uninstall(hook: string, earlier: string): string {
  const text = read(hook);
  if (text === undefined || !OUR_LINE.test(text)) return 'No statusd hook is installed here.';
  const theirs = text.replace(OUR_LINE, '');
  if (theirs !== WRAPPER) save(hook, theirs, lstatSync(hook).mode & 0o777);
  else if (lstatSync(earlier, { throwIfNoEntry: false })) renameSync(earlier, hook);
  else rmSync(hook);
  return `Removed statusd from ${hook}`;
}

export const hook: CommandSpec<object> = {
  name: 'hook',
  arguments: '<install|uninstall> [path]',
  completes: ['install', 'uninstall'],
  summary: 'Install or uninstall a git hook that refreshes statusd after a checkout.',
  details:
    'You need this only where file watching misses changes, as on some network mounts. An existing post-checkout hook keeps working.',
  example: 'statusd hook install',
  async run([action, path]) {
    if (action !== 'install' && action !== 'uninstall') {
      throw new Error('expected `hook install` or `hook uninstall`');
    }
    const system = localSystem();
    const repository = await repositoryHere(system, path);
    const folder = join(repository.commonDir, 'hooks');
    const elsewhere = configValue(await readConfig(system, repository), 'core.hookspath');
    if (action === 'install' && elsewhere && resolve(repository.root, elsewhere) !== folder) {
      const advice = `core.hooksPath is ${elsewhere}, which another tool owns, so nothing was changed.`;
      print(
        printable(advice),
        'Add this line to its post-checkout hook:',
        '',
        hookLine().trimEnd(),
      );
      return EXIT.ok;
    }
    print(
      printable(
        { install, uninstall }[action](join(folder, 'post-checkout'), join(folder, EARLIER)),
      ),
    );
    return EXIT.ok;
  },
};
