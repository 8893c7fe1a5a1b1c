import { createInterface } from 'node:readline/promises';
import { isatty } from 'node:tty';
import { print } from '../output/print';

export async function confirmed(question: string): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, output: process.stdout });
  const closed = new Promise<undefined>((done) => lines.once('close', () => done(undefined)));
  const answer = await Promise.race([
    lines.question(`${question} [y/N] `).catch(() => undefined),
    closed,
  ]);
  lines.close();
  if (answer === undefined) print('');
  if (answer === undefined && !isatty(0)) {
    throw new Error('there is no terminal to ask on; pass --yes to go ahead');
  }
  return /^y(es)?$/i.test(answer?.trim() ?? '');
}
