import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import { fallbackOn, type Api } from '../api';
import { outcomeOf, type Check, type CheckState } from '../checks';
import type { Revision } from '../forge';
import { expectedCheck } from '../required';
import {
  fetchSettings,
  HIDDEN,
  list,
  listMergeRequests,
  projectPath,
  wholeList,
  type Refusals,
} from './api';
import { toPipeline, type Pipeline } from './pipelines';

const MOST_MERGE_REQUESTS = 5;
const STATUS_CHECKS = new Map<unknown, CheckState>([
  ['passed', 'success'],
  ['failed', 'failure'],
]);

/** The merge requests whose head may be this commit. */
async function findMergeRequests(api: Api, base: string, { commit, heads, pull }: Revision) {
  const paths = heads.map(
    ({ branch }) => `/merge_requests?source_branch=${encodeURIComponent(branch)}`,
  );
  const found = [];
  for (const path of paths.length > 0 ? paths : [`/repository/commits/${commit}/merge_requests`]) {
    const listed = listMergeRequests(api, base, path, (entry) => ({
      iid: digNumber(entry, 'iid'),
      isOpen: /^(opened|locked)$/.test(digText(entry, 'state') ?? ''),
      isOurs: digText(entry, 'sha') === commit,
    }));
    // Not found: the commit is not pushed.
    found.push(...(await listed.catch(fallbackOn([404], []))));
  }
  const open = found
    .filter(({ isOpen }) => isOpen)
    .sort((a, b) => Number(b.isOurs) - Number(a.isOurs));
  const chosen = open.length > 0 ? open : found.filter(({ isOurs }) => isOurs).slice(0, 1);
  const numbers = [...(pull ? [pull.number] : []), ...chosen.map(({ iid }) => iid)];
  return [...new Set(numbers)].slice(0, MOST_MERGE_REQUESTS);
}

function toMergeRequest(body: unknown) {
  const entry = dig(body, 'head_pipeline');
  return {
    iid: digNumber(body, 'iid'),
    pipeline: entry ? toPipeline(entry) : undefined,
    head: digText(body, 'sha'),
    target: digNumber(body, 'target_project_id'),
    isOpen: dig(body, 'state') === 'opened',
    mergeStatus: digText(body, 'detailed_merge_status'),
  };
}
type MergeRequest = ReturnType<typeof toMergeRequest>;

/** When the merge request's present head was pushed, or 0 if that cannot be read. */
async function lastPushTo(api: Api, base: string, { iid, head }: MergeRequest) {
  const newestFirst = await list(api, `${base}/merge_requests/${iid}/versions`, (entry) => ({
    commit: digText(entry, 'head_commit_sha'),
    created: digTime(entry, 'created_at'),
  })).catch(fallbackOn([401, ...HIDDEN], []));
  // A change of the target also makes a version, with the same head.
  const earlier = newestFirst.findIndex(({ commit }) => commit !== head);
  return (earlier < 0 ? newestFirst : newestFirst.slice(0, earlier)).at(-1)?.created ?? 0;
}

/** A merged-results pipeline runs on a commit of its own, and may be left from an earlier push. */
async function currentPipeline(api: Api, base: string, request: MergeRequest, commit: string) {
  const { pipeline, head, target } = request;
  if (!pipeline) return undefined;
  // A fork's merge request may run its pipeline in the fork.
  const isElsewhere = pipeline.project > 0 && target > 0 && pipeline.project !== target;
  const home = isElsewhere ? projectPath(pipeline.project) : base;
  if (pipeline.sha === commit) return { ...pipeline, home };
  if (!/\/(merge|train)$/.test(pipeline.ref) && pipeline.ref) return undefined;
  const parents = await api
    .get(`${home}/repository/commits/${pipeline.sha}`, (body) => digList(body, 'parent_ids'))
    .catch(fallbackOn(HIDDEN, undefined));
  if (parents?.[1] === commit) return { ...pipeline, home };
  // A train may squash or rebase the head first, so its other parents prove nothing.
  if (head !== commit || (parents && !pipeline.ref.endsWith('/train'))) return undefined;
  const pushed = await lastPushTo(api, base, request);
  // If it may be from an earlier push, it can spoil a success but not make one.
  const isCurrent =
    pushed && pipeline.created
      ? pipeline.created >= pushed
      : outcomeOf(pipeline.state) !== 'passed';
  return isCurrent ? { ...pipeline, home } : undefined;
}

const toStatusCheck = (entry: unknown): Check => ({
  name: digText(entry, 'name') ?? '',
  state: STATUS_CHECKS.get(dig(entry, 'status')) ?? 'pending',
  url: '',
});

/** What the project requires of an open merge request, apart from its pipeline's jobs. */
async function requiredChecks(
  api: Api,
  base: string,
  { iid, mergeStatus }: MergeRequest,
  pipeline: Pipeline | undefined,
  refusals: Refusals,
) {
  const settings = await fetchSettings(api, base);
  const checks: Check[] = [];
  const hasRun = pipeline && (pipeline.state !== 'skipped' || settings.allowsSkipped);
  if (!hasRun && (settings.needsPipeline || mergeStatus === 'ci_must_pass')) {
    checks.push(expectedCheck('pipeline'));
  }
  if (settings.needsStatusChecks || mergeStatus === 'status_checks_must_pass') {
    const listed = wholeList(api, `${base}/merge_requests/${iid}/status_checks`, toStatusCheck);
    // GitLab would not call it mergeable unless they had passed.
    const instead =
      mergeStatus === 'mergeable'
        ? fallbackOn([401, ...HIDDEN], [])
        : refusals.of(`the required status checks of !${iid}`, []);
    checks.push(...(await listed.catch(instead)));
  }
  return checks;
}

/** The pipelines and the required checks that a commit has through its merge requests. */
export async function ofMergeRequests(
  api: Api,
  base: string,
  revision: Revision,
  refusals: Refusals,
) {
  const all = { pipelines: [] as Pipeline[], checks: [] as Check[] };
  const numbers = await findMergeRequests(api, base, revision).catch(
    refusals.of('the merge requests', []),
  );
  for (const iid of numbers) {
    const fetched = api.get(`${base}/merge_requests/${iid}`, toMergeRequest);
    // The number of a checked-out one may belong to another of the remotes.
    const request = await fetched
      .catch(fallbackOn(iid === revision.pull?.number ? [404] : [], undefined))
      .catch(refusals.of(`!${iid}`, undefined));
    const pipeline = request && (await currentPipeline(api, base, request, revision.commit));
    if (pipeline) all.pipelines.push(pipeline);
    if (!request?.isOpen || request.head !== revision.commit) continue;
    all.checks.push(...(await requiredChecks(api, base, request, pipeline, refusals)));
  }
  return all;
}
