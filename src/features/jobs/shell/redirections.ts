import type { Redirection } from 'unbash';
import type { Shell } from './shell';
import { refuse, SOME_TEXT } from './values';
import { argumentsOf, requireBash, valueOf, valueOfParts, type Reading } from './words';

const NOT_A_FILE = /^\/dev\/(?:null|stdout|stderr)$/;

async function readOne(reading: Reading, shell: Shell, one: Redirection): Promise<void> {
  if (one.descriptor?.type === 'FileDescriptorVariable') refuse('it opens a file descriptor');
  if (one.type === 'HereDoc') await valueOfParts(reading, shell, one.body.parts ?? []);
  else if (one.type === 'HereString') await valueOf(reading, shell, one.target);
  else if (one.operator === '<' && one.target) {
    const [path] = await argumentsOf(reading, shell, one.target);
    await reading.found.addFile(shell, path);
  } else {
    if (one.operator.startsWith('&')) requireBash(shell, one.operator);
    const target = one.operator === '>&' ? /^[12-]$/ : NOT_A_FILE;
    if (!target.test(one.target?.value ?? '')) refuse('it writes to a file');
  }
}

/** Reads a command with these redirections in effect. */
export async function readRedirections<T>(
  reading: Reading,
  shell: Shell,
  redirects: readonly Redirection[],
  read: () => Promise<T>,
): Promise<T> {
  const { hasInput, printed } = shell;
  for (const one of redirects) await readOne(reading, shell, one);
  shell.hasInput ||= redirects.some(({ operator }) => operator.startsWith('<'));
  const result = await read();
  shell.hasInput = hasInput;
  const isOutputMoved = redirects.some(
    ({ descriptor }) => descriptor?.type !== 'FileDescriptor' || descriptor.value !== 2,
  );
  if (isOutputMoved && shell.printed !== printed) shell.printed = SOME_TEXT;
  return result;
}
