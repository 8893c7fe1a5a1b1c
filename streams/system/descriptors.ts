import { closeSync, openSync } from 'node:fs';
import { codeOf } from './errors';

/** A daemon's sockets, watches and link, and the pipes of the children that it may run at once. */
const NEEDED = 40;

/** Throws unless this process, and so a daemon that it starts, can open enough files. */
export function requireFreeDescriptors(): void {
  const opened: number[] = [];
  try {
    while (opened.length < NEEDED) opened.push(openSync('/dev/null', 'r'));
  } catch (error) {
    if (codeOf(error) !== 'EMFILE' && codeOf(error) !== 'ENFILE') return;
    throw new Error(
      `too few file descriptors: the daemon needs ${NEEDED} more open files, and only ${opened.length} are allowed; raise the limit with \`ulimit -n 1024\``,
      { cause: error },
    );
  } finally {
    opened.forEach((descriptor) => closeSync(descriptor));
  }
}
