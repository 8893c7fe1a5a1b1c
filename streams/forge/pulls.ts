import * as v from 'valibot';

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
  });

export type Pull = v.InferOutput<ReturnType<typeof pullSchema>>;
export type Review = Pull['review'];

export const NO_DETAILS = { review: null, conflicts: null, threads: null };

export const isOpen = ({ state }: Pull) => state !== 'merged' && state !== 'closed';

/** Branch names are reused, so prefer an open pull request, and then the newest. */
export const bestMatch = <T extends Pull>(pulls: readonly T[]): T | undefined =>
  pulls.toSorted((a, b) => Number(isOpen(b)) - Number(isOpen(a)) || b.number - a.number)[0];

/** Combines the latest review of each reviewer. */
export function overallReview(opinions: Iterable<Review>): Review {
  const all = [...opinions];
  return (
    (['changes_requested', 'approved', 'required'] as const).find((one) => all.includes(one)) ??
    null
  );
}
