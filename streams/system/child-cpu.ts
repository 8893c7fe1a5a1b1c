import { readFileSync } from 'node:fs';
import { attempt } from './errors';

const MS_A_TICK = 10;
/** `cutime` and `cstime`, counted from the field after the program's name. */
const CHILDREN_FIELDS = [13, 14];

let countedMs = 0;

/**
 * The CPU time of the children that have ended since the last call, with their own children. Node
 * does not give it for one child, so two that end together are counted as one. Linux only.
 */
export function cpuOfEndedChildren(): number | undefined {
  const fields = attempt(() =>
    readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1)?.split(' '),
  );
  if (!fields) return undefined;
  const before = countedMs;
  countedMs = CHILDREN_FIELDS.reduce((sum, at) => sum + MS_A_TICK * Number(fields[at]), 0);
  return countedMs - before;
}
