import * as v from 'valibot';

/** hub's words, from least to most severe. A stale check was given up before it finished. */
export const SEVERITY = [
  'stale',
  'skipped',
  'neutral',
  'success',
  'pending',
  'cancelled',
  'timed_out',
  'action_required',
  'failure',
  'error',
] as const;

export type CheckState = (typeof SEVERITY)[number];
export type Outcome = 'failed' | 'pending' | 'passed';
export type CiState = 'success' | 'failure' | 'pending' | 'none' | 'unpushed' | 'unknown';

export const checkSchema = () =>
  v.object({
    name: v.string(),
    state: v.picklist(SEVERITY),
    url: v.string(),
    /** It stays pending until someone starts or approves it. */
    blocked: v.optional(v.boolean()),
    /** It is required, and has not reported. */
    expected: v.optional(v.boolean()),
  });

/** What a forge knows of a commit. */
export const reportSchema = () =>
  v.object({
    checks: v.array(checkSchema()),
    /** False when the forge has never seen the commit. */
    pushed: v.boolean(),
    /** The commit's page. */
    url: v.string(),
    /** What could not be read, and so is missing from `checks`. */
    notes: v.optional(v.array(v.string())),
    /** What could not be read, if it may hide a failed or a required check. */
    unread: v.optional(v.string()),
  });

export type Check = v.InferOutput<ReturnType<typeof checkSchema>>;
export type Report = v.InferOutput<ReturnType<typeof reportSchema>>;
export const UNPUSHED = { checks: [], pushed: false };

/** Actions runs of these events attach to the default branch's head without testing it. */
export const UNRELATED_EVENT =
  /^(schedule|issues|issue_comment|discussion|discussion_comment|fork|watch|gollum|label|milestone|public|branch_protection_rule|project.*)$/;

const OUTCOMES: readonly Outcome[] = ['failed', 'pending', 'passed'];

export function outcomeOf(state: CheckState): Outcome {
  if (state === 'pending' || state === 'stale') return 'pending';
  return SEVERITY.indexOf(state) > SEVERITY.indexOf('pending') ? 'failed' : 'passed';
}

/** Failing, pending, the rest; then by name. */
export function sortChecks(checks: readonly Check[], groupOf = outcomeOf): Check[] {
  const rank = (check: Check) => OUTCOMES.indexOf(groupOf(check.state));
  const byName = (a: string, b: string) => Number(a > b) - Number(a < b);
  return checks.toSorted(
    (a, b) => rank(a) - rank(b) || byName(a.name.toLowerCase(), b.name.toLowerCase()),
  );
}

/** The most severe state. All skipped is a success; all stale is no result. */
export function worstState(checks: readonly Check[]): CheckState | undefined {
  const worst = SEVERITY.findLast((state) => checks.some((check) => check.state === state));
  if (worst === 'stale') return undefined;
  if (worst && outcomeOf(worst) === 'passed' && checks.some(({ state }) => state === 'stale')) {
    return 'pending';
  }
  return worst === 'skipped' ? 'success' : worst;
}

export function stateOf({ checks, pushed }: Report): CiState {
  const worst = worstState(checks);
  if (!worst) return pushed ? 'none' : 'unpushed';
  return ({ failed: 'failure', pending: 'pending', passed: 'success' } as const)[outcomeOf(worst)];
}

/** Why a report whose checks have all passed is still not a success. */
export const whyUnknown = (report: Report) =>
  stateOf(report) === 'success' ? report.unread : undefined;

/** The pending checks, if all of them wait for a manual action. */
export function blockers(report: Report): Check[] {
  const open = report.checks.filter(({ state }) => outcomeOf(state) === 'pending');
  const stuck = open.every(({ state, blocked }) => blocked ?? state === 'stale');
  return stateOf(report) === 'pending' && stuck ? open : [];
}

/** The jobs of a run or pipeline, plus the run itself if it is pending or failed and no job is. */
export function withRun(run: Check, checks: readonly Check[]): Check[] {
  const own = outcomeOf(run.state);
  const shown = checks.some(({ state }) => own === 'passed' || outcomeOf(state) === own);
  return shown ? [...checks] : [...checks, run];
}

export const toCheck = ({ name, state, url, blocked }: Check): Check =>
  blocked && state === 'pending' ? { name, state, url, blocked } : { name, state, url };

export const labelOf = ({ name, expected }: Check) => (expected ? `${name} (expected)` : name);

export function countOutcomes(checks: readonly Check[]): Record<Outcome, number> {
  const counts = { failed: 0, pending: 0, passed: 0 };
  for (const { state } of checks) counts[outcomeOf(state)]++;
  return counts;
}

/** The first failing check, else the first pending one, else the commit. */
export function urlOf(report: Report): string {
  const open = sortChecks(report.checks).filter(({ state }) => outcomeOf(state) !== 'passed');
  return open.find(({ url }) => url)?.url ?? report.url;
}

/** Keeps the newest of the items that share a key. */
export function latestBy<T>(
  items: readonly T[],
  key: (item: T) => string,
  isNewer: (a: T, b: T) => boolean,
): T[] {
  const latest = new Map<string, T>();
  for (const item of items) {
    const rival = latest.get(key(item));
    if (!rival || isNewer(item, rival)) latest.set(key(item), item);
  }
  return [...latest.values()];
}
