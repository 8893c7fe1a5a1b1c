import { existsSync } from 'node:fs';
import { fieldsOf, render, type Style } from '../output/formats';
import { printError, EXIT, print } from '../output/print';
import { addressOf, currentCaller, type GlobalFlags } from './address';
import { ask } from './with-daemon';

export async function getValue(
  key: string,
  path: string | undefined,
  flags: GlobalFlags & Style,
): Promise<number> {
  const answer = await ask(addressOf(flags), { op: 'get', key, ...currentCaller(path) });
  if (answer.data === null && path && path !== '.' && !existsSync(path)) {
    printError(
      `${path} does not exist; the second argument is a directory, and \`statusd fetch\` takes several keys`,
    );
  }
  print(...render(answer, fieldsOf(key, answer.data), flags));
  return answer.data === null ? EXIT.none : EXIT.ok;
}
