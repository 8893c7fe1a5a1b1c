import { expectList, hasStatus, repoPath, wrongKind } from '../api';
import { hasNextPage, PAGE_SIZE } from './api';
import { dig, digText, isRecord } from '../../text/json';
import { UNPUSHED, type Check, type CheckState } from '../checks';
import type { FetchChecks } from '../forge';

/** Gitea does not count a warning as passing either. */
const STATES = new Map<string, CheckState>([
  ['pending', 'pending'],
  ['success', 'success'],
  ['skipped', 'skipped'],
  ['error', 'error'],
]);

/** The server drops superseded statuses itself, so a repeated context counts twice. */
export function giteaChecks(body: unknown): Check[] {
  if (body !== null && !isRecord(body)) throw wrongKind();
  // Older versions answer "no statuses" with an empty body, or with null.
  return expectList(dig(body, 'statuses') ?? []).map((entry) => ({
    name: digText(entry, 'context') ?? '',
    state: STATES.get(digText(entry, 'status') ?? '') ?? 'failure',
    url: digText(entry, 'target_url') ?? '',
  }));
}

export const checks: FetchChecks = async (api, project, { commit }) => {
  const repo = repoPath(project);
  try {
    const path = `${repo}/commits/${commit}/status?limit=${PAGE_SIZE}`;
    return { checks: await api.list(path, giteaChecks, hasNextPage), pushed: true };
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
    // Either the commit or the repository is unknown; this throws for the second.
    await api.get(repo, () => null);
    return UNPUSHED;
  }
};
