import { shortDuration } from '../../../streams/text/numbers';
import { printable } from '../../../streams/text/printable';
import type { Item } from '../../features/inbox/items';

export const HEADER = ['STATE', 'WHERE', 'REASON', 'AGE', 'BRANCH'];

export function cellsOf({ kind, where, reason, since, branch = '' }: Item, now: number): string[] {
  const age = since === undefined ? '' : shortDuration(Math.max(0, now - since) / 1000);
  return [kind, where, reason, age, branch].map(printable);
}
