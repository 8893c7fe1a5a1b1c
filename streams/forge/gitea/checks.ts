import { dig, digText, isRecord } from '../../text/json';
import { cutOff, expectCommit, expectList, hasStatus, repoPath, wrongKind, type Api } from '../api';
import { toCheck, UNPUSHED, type Check, type CheckState } from '../checks';
import type { FetchChecks } from '../forge';
import { hasNextPage, PAGE_SIZE } from './api';
import { fetchRuns, withRuns } from './runs';

const STATES = new Map<unknown, CheckState>([
  ['pending', 'pending'],
  ['success', 'success'],
  ['skipped', 'skipped'],
  ['error', 'error'],
]);

/** The server drops superseded statuses itself, so a repeated context counts twice. */
export function toStatuses(body: unknown): (Check & { isWarning: boolean })[] {
  if (body !== null && !isRecord(body)) throw wrongKind();
  // Older versions answer "no statuses" with an empty body, or with null.
  const entries = expectList(dig(body, 'statuses') ?? []);
  // Versions disagree on whether a warning passes. The page's combined state shows which this is.
  const warningPasses = /^(success|pending)$/.test(digText(body, 'state') ?? '');
  return entries.map((entry) => {
    const isWarning = dig(entry, 'status') === 'warning';
    return {
      name: digText(entry, 'context') ?? '',
      state:
        isWarning && warningPasses ? 'neutral' : (STATES.get(dig(entry, 'status')) ?? 'failure'),
      url: digText(entry, 'target_url') ?? '',
      isWarning,
    };
  });
}

export async function fetchStatuses(api: Api, project: string, commit: string): Promise<Check[]> {
  const path = `${repoPath(project)}/commits/${commit}/status`;
  let total = 0;
  const all = await api.list(
    `${path}?limit=${PAGE_SIZE}`,
    (body) => {
      expectCommit(digText(body, 'sha'), commit);
      return toStatuses(body);
    },
    (info) => {
      total = Number(info.headers['x-total-count']) || total;
      return hasNextPage(info);
    },
  );
  if (all.length < total) throw cutOff(all.length, total);
  // Another failure may have decided the combined state, so ask for a page with only the warning.
  const index = all.findIndex(({ isWarning, state }) => isWarning && state === 'failure');
  const [alone] =
    index < 0 ? [] : await api.list(`${path}?limit=1&page=${index + 1}`, toStatuses, () => false);
  return all.map((one) =>
    toCheck(one.isWarning && alone?.isWarning ? { ...one, state: alone.state } : one),
  );
}

export const checks: FetchChecks = async (api, project, { commit }) => {
  let statuses;
  try {
    statuses = await fetchStatuses(api, project, commit);
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
    // Either the commit or the repository is unknown; this throws for the second.
    await api.get(repoPath(project), () => null);
    return UNPUSHED;
  }
  const { runs, notes } = await fetchRuns(api, project, commit);
  return { checks: withRuns(statuses, runs), pushed: true, notes, forRules: statuses };
};
