import { fallbackOn, hasStatus, type Api } from '../api';
import { list, projectPath } from './api';
import { dig, digList, digNumber, digText } from '../../text/json';
import type { FetchChecks, Revision } from '../forge';
import { UNPUSHED } from '../checks';
import { currentPipelines, gitlabChecks, toJob, toPipeline, type Pipeline } from './pipelines';

const MOST_MERGE_REQUESTS = 5;
/** Jobs or merge requests may be switched off, or be for members only. */
const HIDDEN = [403, 404];

/** The merge requests whose head may be this commit. */
async function findMergeRequests(api: Api, base: string, { commit, heads, pull }: Revision) {
  const paths = heads.map(
    ({ branch }) => `/merge_requests?source_branch=${encodeURIComponent(branch)}`,
  );
  const found = [];
  for (const path of paths.length > 0 ? paths : [`/repository/commits/${commit}/merge_requests`]) {
    const listed = list(api, base + path, (entry) => ({
      iid: digNumber(entry, 'iid'),
      isOpen: /^(opened|locked)$/.test(digText(entry, 'state') ?? ''),
      isOurs: digText(entry, 'sha') === commit,
    }));
    found.push(...(await listed.catch(fallbackOn(HIDDEN, []))));
  }
  const open = found
    .filter(({ isOpen }) => isOpen)
    .sort((a, b) => Number(b.isOurs) - Number(a.isOurs));
  const chosen = open.length > 0 ? open : found.filter(({ isOurs }) => isOurs).slice(0, 1);
  const numbers = [...(pull ? [pull.number] : []), ...chosen.map(({ iid }) => iid)];
  return [...new Set(numbers)].slice(0, MOST_MERGE_REQUESTS);
}

/** A merged-results pipeline runs on a commit of its own, and may be left from an earlier push. */
async function headPipeline(api: Api, base: string, iid: number, commit: string) {
  const read = (body: unknown) => {
    const entry = dig(body, 'head_pipeline');
    const target = digNumber(body, 'target_project_id');
    return entry ? { pipeline: toPipeline(entry), head: digText(body, 'sha'), target } : undefined;
  };
  const found = await api
    .get(`${base}/merge_requests/${iid}`, read)
    .catch(fallbackOn(HIDDEN, undefined));
  if (!found) return undefined;
  const { pipeline, head, target } = found;
  // A fork's merge request may run its pipeline in the fork.
  const isElsewhere = pipeline.project > 0 && target > 0 && pipeline.project !== target;
  const home = isElsewhere ? projectPath(pipeline.project) : base;
  if (pipeline.sha === commit) return { pipeline, home };
  if (!/\/(merge|train)$/.test(pipeline.ref) && pipeline.ref) return undefined;
  const parents = await api
    .get(`${home}/repository/commits/${pipeline.sha}`, (body) => digList(body, 'parent_ids'))
    .catch(fallbackOn(HIDDEN, undefined));
  // Without the parents, assume that it is current if the merge request is at this commit.
  const isKnown = parents && (parents.length > 1 || !pipeline.ref.endsWith('/train'));
  return (isKnown ? parents[1] === commit : head === commit) ? { pipeline, home } : undefined;
}

export const checks: FetchChecks = async (api, project, revision) => {
  const { commit } = revision;
  const base = projectPath(project);
  // This fails for an unknown project, so a later 404 means an unknown commit.
  const own = await list(api, `${base}/pipelines?sha=${commit}`, toPipeline);
  const homes = new Map<Pipeline, string>(own.map((pipeline) => [pipeline, base]));
  for (const iid of await findMergeRequests(api, base, revision)) {
    const found = await headPipeline(api, base, iid, commit);
    if (found && !own.some(({ id }) => id === found.pipeline.id)) {
      homes.set(found.pipeline, found.home);
    }
  }
  const pipelines = [...homes.keys()];

  // The statuses have trigger jobs and external ones too, but need a token.
  let statuses;
  try {
    statuses = await list(api, `${base}/repository/commits/${commit}/statuses`, toJob);
  } catch (error) {
    if (hasStatus(error, 404) && pipelines.length === 0) return UNPUSHED;
    if (!hasStatus(error, ...HIDDEN, ...(api.signedIn ? [] : [401]))) throw error;
  }
  if (!statuses && pipelines.length === 0) {
    const known = api.get(`${base}/repository/commits/${commit}`, () => true);
    return { checks: [], pushed: await known.catch(fallbackOn([404], false)) };
  }

  const jobs = [...(statuses ?? [])];
  for (const pipeline of currentPipelines(pipelines)) {
    if (statuses && own.includes(pipeline)) continue;
    const path = `${homes.get(pipeline) ?? base}/pipelines/${pipeline.id}/jobs`;
    const listed = await list(api, path, toJob).catch(fallbackOn([401, ...HIDDEN], []));
    jobs.push(...listed.map((job) => ({ ...job, pipeline: pipeline.id })));
  }
  return { checks: gitlabChecks(pipelines, jobs), pushed: true };
};
