import {
  cutOff,
  expectCommit,
  expectList,
  hasStatus,
  repoPath,
  fallbackOn,
  type Api,
  type ApiError,
} from '../api';
import { dig, digList, digNumber, digText } from '../../text/json';
import { outcomeOf, UNPUSHED, worstState } from '../checks';
import type { ProjectChecks } from '../forge';
import {
  currentRuns,
  githubChecks,
  toCheckRun,
  toStatus,
  toWorkflowRun,
  type CheckRun,
  type WorkflowRun,
} from './runs';

const UNSEEN =
  "the token is not allowed to read check runs, so other apps' checks are missing; check its permissions";

/** Reads whole lists about one commit. */
const lister =
  (api: Api, repo: string, commit: string) =>
  async <T>(path: string, field: string, convert: (entry: unknown) => T) => {
    const pages = await api.list(`${repo}${path}per_page=100`, (body) => {
      const entries = expectList(dig(body, field));
      expectCommit(digText(body, 'sha'), commit);
      for (const entry of entries) expectCommit(digText(entry, 'head_sha'), commit);
      return [{ items: entries.map(convert), total: digNumber(body, 'total_count') }];
    });
    const all = pages.flatMap(({ items }) => items);
    const total = pages.at(-1)?.total ?? 0;
    if (all.length < total) throw cutOff(all.length, total);
    return all;
  };

async function needsApproval(api: Api, repo: string, { id, waiting }: WorkflowRun) {
  const hasReviewers = (body: unknown) =>
    digList(body).some((one) => digList(one, 'reviewers').length > 0);
  const path = `${repo}/actions/runs/${id}/pending_deployments`;
  return waiting && api.get(path, hasReviewers).catch(fallbackOn([403, 404], false));
}

/** The combined `state` is pending when there are no statuses, so only the entries are used. */
export const fetchStatuses = (api: Api, project: string, commit: string) =>
  lister(api, repoPath(project), commit)(`/commits/${commit}/status?`, 'statuses', toStatus);

export async function fetchChecks(
  api: Api,
  project: string,
  commit: string,
): Promise<ProjectChecks> {
  const repo = repoPath(project);
  const list = lister(api, repo, commit);
  // A fine-grained token may be refused any one of the three lists.
  const refused: ApiError[] = [];
  const unlessForbidden = (error: unknown) => {
    if (!api.signedIn || !hasStatus(error, 403)) throw error;
    refused.push(error);
    return undefined;
  };

  const listed = await list(
    `/commits/${commit}/check-runs?filter=latest&`,
    'check_runs',
    toCheckRun,
  )
    .catch(unlessForbidden)
    .catch(fallbackOn([422], null));
  if (listed === null) return UNPUSHED;
  const [ofCheckRuns] = refused.splice(0);
  const statuses = await fetchStatuses(api, project, commit)
    .catch(unlessForbidden)
    .catch(fallbackOn(listed?.length ? [] : [404, 422], null));
  // Last, so that a run that began meanwhile is in it. Not found: the host has no Actions.
  const runs = await list(`/actions/runs?head_sha=${commit}&`, 'workflow_runs', toWorkflowRun)
    .catch(unlessForbidden)
    .catch(fallbackOn([404], undefined));
  if (ofCheckRuns && !runs) throw ofCheckRuns;

  const jobs: CheckRun[] = [];
  for (const run of currentRuns(runs ?? [])) {
    run.blocked = await needsApproval(api, repo, run);
    if (listed) continue;
    const own = await list(`/actions/runs/${run.id}/jobs?filter=latest&`, 'jobs', toCheckRun);
    jobs.push(...own.map((job) => ({ ...job, suite: run.suite })));
  }
  const checks = githubChecks(runs ?? [], listed ?? jobs, statuses ?? []);
  // A missing list cannot change a pending or failed result, but it could hide a failure.
  if (refused[0] && outcomeOf(worstState(checks) ?? 'success') === 'passed') throw refused[0];
  const notes = [...(listed ? [] : [UNSEEN]), ...refused.map(({ message }) => message)];
  const forRules = githubChecks(
    (runs ?? []).map((run) => ({ ...run, isAboutCommit: run.isAboutCommit && run.countsForRules })),
    listed ?? jobs,
    statuses ?? [],
  );
  return { checks, forRules, pushed: statuses !== null || checks.length > 0, notes };
}
