import * as v from 'valibot';
import { checkSchema, outcomeOf } from './checks';
import { requiredCheckSchema } from './required';

/** What can stand in the way of a merge. The first that applies is reported. */
const OBSTACLES = ['draft', 'conflicts', 'checks', 'review', 'threads', 'behind'] as const;
export type Obstacle = (typeof OBSTACLES)[number];

export const pullSchema = () =>
  v.object({
    number: v.number(),
    title: v.string(),
    url: v.string(),
    state: v.picklist(['open', 'draft', 'queued', 'merged', 'closed']),
    review: v.nullable(v.picklist(['approved', 'changes_requested', 'required'])),
    conflicts: v.nullable(v.boolean()),
    threads: v.nullable(v.number()),
    /** The commit at its head. */
    head: v.string(),
    /** When it was merged or closed, or 0. */
    ended: v.number(),
    // The rest are absent once it has ended, and wherever the forge does not tell.
    mergeable: v.optional(v.boolean()),
    blockedBy: v.optional(v.picklist(OBSTACLES)),
    /** An obstacle that `blockedBy` has no word for, and that is not about checks. */
    otherObstacle: v.optional(v.string()),
    /** What may block the merge although statusd cannot check it. */
    hint: v.optional(v.string()),
    /** The forge is still working out its verdict, and this is what to expect of it. */
    awaited: v.optional(v.picklist(['clear', 'may-block'])),
    /** The forge says that a check which is not required has not passed. */
    isUnstable: v.optional(v.boolean()),
    /** The key of the project that it is to be merged into. */
    base: v.optional(v.string()),
    required: v.optional(v.array(requiredCheckSchema())),
    /** The checks of the forge's test merge commit. */
    mergeChecks: v.optional(v.array(checkSchema())),
    notes: v.optional(v.array(v.string())),
    /** What could not be read, if `required` or `mergeChecks` may be incomplete without it. */
    unread: v.optional(v.string()),
  });

export type Pull = v.InferOutput<ReturnType<typeof pullSchema>>;
export type Review = Pull['review'];

export const NO_DETAILS = { review: null, conflicts: null, threads: null };

export const isOpen = ({ state }: Pull) => state !== 'merged' && state !== 'closed';

/** Branch names are reused, so prefer an open pull request, and then the newest. */
export const bestMatch = <T extends Pull>(pulls: readonly T[]): T | undefined =>
  pulls.toSorted((a, b) => Number(isOpen(b)) - Number(isOpen(a)) || b.number - a.number)[0];

/** `otherwise` is the verdict if none of the obstacles applies; undefined if that is not known. */
export function mergeVerdict(
  obstacles: Partial<Record<Obstacle, boolean>>,
  otherwise: boolean | undefined,
): Pick<Pull, 'mergeable' | 'blockedBy'> {
  const blockedBy = OBSTACLES.find((one) => obstacles[one]);
  return { mergeable: blockedBy ? false : otherwise, blockedBy };
}

/**
 * Why the head commit is pending even if all its known checks pass: the merge is blocked, and no
 * obstacle explains that, so a check may be missing.
 */
export function holdOf(pull: Pull): string | undefined {
  const { number, mergeable, blockedBy = 'checks', otherObstacle, hint, awaited } = pull;
  if (awaited === 'may-block') {
    return `the forge has not yet decided whether #${number} can be merged`;
  }
  if (mergeable !== false || blockedBy !== 'checks' || otherObstacle) return undefined;
  return `the forge blocks the merge of #${number}, and statusd finds no reason other than checks${hint ? ` (${hint})` : ''}; see ${pull.url}`;
}

/** While the forge works out its verdict again, as after the base has moved, expect the last one. */
export function withLastVerdict(pull: Pull, last: Pull | null | undefined): Pull {
  if (!pull.awaited || last?.url !== pull.url || last.head !== pull.head) return pull;
  const wasHeld =
    holdOf(last) ?? last.mergeChecks?.some(({ state }) => outcomeOf(state) !== 'passed');
  return { ...pull, awaited: wasHeld ? 'may-block' : 'clear' };
}
