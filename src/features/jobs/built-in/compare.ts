import { shorten } from '../../../../streams/text/printable';
import { WrongGuess } from '../job';

/** How close two texts must be. Readings of memory differ a little, and those of the CPU a lot. */
export type Closeness = 'equal' | 'near' | 'shape';

const NUMBER = /\d+(?:\.\d+)?/g;
const ATTEMPTS = 2;

const shapeOf = (text: string) => text.replace(NUMBER, '0').replace(/ +/g, '');

function isNear(a: string, b: string): boolean {
  const lastDigit = 10 ** -(a.split('.')[1]?.length ?? 0);
  return Math.abs(Number(a) - Number(b)) <= Math.max(2 * lastDigit, 0.05 * Number(a)) + 1e-9;
}

export function isClose(theirs: string, ours: string, closeness: Closeness): boolean {
  if (closeness === 'equal' || shapeOf(theirs) !== shapeOf(ours)) return theirs === ours;
  const numbers = ours.match(NUMBER) ?? [];
  return (
    closeness === 'shape' ||
    (theirs.match(NUMBER) ?? []).every((one, i) => isNear(one, numbers[i] ?? ''))
  );
}

/** Throws unless the job's line is close to one of ours, from just before it ran or just after. */
export async function requireSame(
  theirs: () => Promise<string>,
  ours: () => Promise<string[]>,
  closeness: Closeness,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const [before, line, after] = [await ours(), await theirs(), await ours()];
    if ([...before, ...after].some((text) => isClose(line, text, closeness))) return;
    if (attempt < ATTEMPTS) continue;
    throw new WrongGuess(
      `it printed "${shorten(line, 40)}" where statusd has "${shorten(after[0] ?? '', 40)}"`,
    );
  }
}
