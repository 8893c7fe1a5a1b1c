import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import {
  homeDirectory,
  ownDirectory,
  xdgDirectory,
  type Environment,
} from '../../../streams/system/directories';
import { replaceFile } from '../../../streams/system/files';
import { printable } from '../../../streams/text/printable';
import { fishQuote } from '../../../streams/text/shell-quote';
import { shellReportsDirectory } from '../../protocol/address';
import { EXIT, print } from '../output/print';
import { HOOKS } from '../shell-hooks/hooks';
import { chooseShell, SHELLS } from '../shells';
import { asBytes, read } from '../tmux-conf/file';
import type { SetupFlags } from './add';
import { blockIn, withBlock, withoutBlock } from './block';
import { portablePath, propose } from './propose';

type Shell = (typeof SHELLS)[number];

/** Outside a comment. */
const mentions = (script: string, text: string) =>
  script.split('\n').some((line) => line.split('#', 1)[0]?.includes(text));

/** tmux starts login shells, and a login bash reads `.bashrc` only if its profile does. */
function bashFiles(home: string): string[] {
  const profiles = ['.bash_profile', '.bash_login', '.profile'].map((name) => join(home, name));
  const profile = profiles.find((path) => existsSync(path)) ?? join(home, '.profile');
  const text = read(profile) ?? '';
  const readsRc = mentions(text, 'bashrc') && blockIn(text) === undefined;
  return [join(home, '.bashrc'), ...(readsRc ? [] : [profile])];
}

function startupFiles(shell: Shell, env: Environment): string[] {
  if (shell === 'bash') return bashFiles(homeDirectory(env));
  if (shell === 'zsh') return [join(env.ZDOTDIR || homeDirectory(env), '.zshrc')];
  return [join(xdgDirectory(env, 'CONFIG'), 'fish/config.fish')];
}

/** It needs neither PATH nor Node, and does nothing on a machine with no hook file. Other shells read `.profile` too. */
function lineFor(shell: Shell, hook: string): string {
  const path = portablePath(hook, shell === 'fish' ? fishQuote : undefined);
  if (shell === 'fish') return `if test -r ${path}; source ${path}; end\n`;
  const guard = shell === 'bash' ? '[ -n "${BASH_VERSION-}" ] && ' : '';
  return `if ${guard}[ -r ${path} ]; then . ${path}; fi\n`;
}

/** The line from `lineFor`, for any shell and folder. Any other line in the block is the user's. */
const HOOK_LINE = /^if .*statusd\/hook\.\w+'?; (?:fi|end)\n/m;

export const knownShell = ({ SHELL = '' }: Environment) =>
  SHELLS.find((known) => known === basename(SHELL));

function usualShell({ SHELL = '' }: Environment): Shell {
  const shell = knownShell({ SHELL });
  if (shell) return shell;
  throw new Error(
    `SHELL is "${SHELL}", for which there is no hook; name one of ${SHELLS.join(', ')}, as in --shell zsh`,
  );
}

/** Writes the shell hook to a file, and adds a line that sources it to the shell's startup file; or removes both. */
export async function setUpShell(name: string | true, flags: SetupFlags): Promise<number> {
  const { env } = process;
  const shell = name === true ? usualShell(env) : chooseShell(name);
  const hook = join(ownDirectory(env, 'DATA'), `hook.${shell}`);
  const files = startupFiles(shell, env);
  const plan = () =>
    files.map((path) => {
      const before = read(path);
      const line = asBytes(lineFor(shell, hook));
      const kept = (blockIn(before ?? '') ?? '').replace(HOOK_LINE, '');
      const undoing = `statusd setup --shell ${shell} --undo`;
      return {
        path,
        before,
        after: flags.undo
          ? before && withoutBlock(before, kept)
          : withBlock(before, line + kept, undoing),
      };
    });
  const outcome = await propose(plan, flags);
  if (outcome === 'needless') {
    print(
      printable(`${files[0] ?? ''} ${flags.undo ? 'has no statusd block' : 'is set up already'}.`),
    );
  }
  if (outcome === 'refused') return EXIT.none;
  if (flags.print) return EXIT.ok;
  if (flags.undo) {
    rmSync(hook, { force: true });
    return EXIT.ok;
  }
  const folder = shellReportsDirectory(env);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  replaceFile(hook, HOOKS[shell](folder));
  print(printable(`The hook is in ${hook}. New shells will use it.`));
  const older = files.find((path) => mentions(read(path) ?? '', 'statusd init '));
  if (older) {
    print(
      printable(
        `${older} also runs \`statusd init\`. Remove that line, and shells will open sooner.`,
      ),
    );
  }
  return EXIT.ok;
}
