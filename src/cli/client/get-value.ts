import type { Answer } from '../../daemon/socket/messages';
import { fieldsOf, render, type Style } from '../output/formats';
import { EXIT, print } from '../output/print';
import { addressOf, whereabouts, type GlobalFlags } from './address';
import { ask } from './with-daemon';

export async function getValue(
  key: string,
  path: string | undefined,
  flags: GlobalFlags & Style,
): Promise<number> {
  const answer = await ask<Answer>(addressOf(flags), { op: 'get', key, ...whereabouts(path) });
  print(...render(answer, fieldsOf(key, answer.data), flags));
  return answer.data === null ? EXIT.none : EXIT.ok;
}
