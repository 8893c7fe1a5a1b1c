import { dig, digText } from '../../text/json';
import { expectCommit, fallbackOn, hasStatus, type Api, type ApiError } from '../api';
import { latestBy, outcomeOf, UNPUSHED } from '../checks';
import type { FetchChecks } from '../forge';
import { fetchSettings, HIDDEN, list, projectPath, Refusals, wholeList } from './api';
import { ofMergeRequests } from './merge-requests';
import {
  currentPipelines,
  gitlabChecks,
  toJob,
  toPipeline,
  type PipelineJob,
  type Pipeline,
} from './pipelines';

const unlessHidden = fallbackOn([401, ...HIDDEN], []);

/** The pipeline that a trigger job started, unless its failure is allowed. */
function toChild(bridge: unknown): Pipeline | undefined {
  const entry = dig(bridge, 'downstream_pipeline');
  if (!entry || dig(bridge, 'allow_failure') === true) return undefined;
  const child = toPipeline(entry);
  const name = `${digText(bridge, 'name') ?? ''} pipeline`;
  return { ...child, name, group: `child ${child.id}`, isAboutCommit: true };
}

/** GitLab 19.2 added `trigger_jobs`, and deprecated `bridges`. */
const listChildren = (api: Api, pipeline: string) =>
  wholeList(api, `${pipeline}/bridges`, toChild).catch((error: unknown) => {
    if (!hasStatus(error, 404, 410)) throw error;
    return wholeList(api, `${pipeline}/trigger_jobs`, toChild);
  });

/** Without `strategy`, a child pipeline can fail while its parent passes, and no list has it. */
async function withChildren(
  api: Api,
  base: string,
  parents: readonly Pipeline[],
  refusals: Refusals,
) {
  const all = [...parents];
  const queue = currentPipelines(parents);
  for (const { id, sha, home = base } of queue) {
    const started = await listChildren(api, `${home}/pipelines/${id}`).catch(
      refusals.of('the child pipelines', []),
    );
    for (const child of started) {
      // One with another commit belongs to another project.
      if (child?.sha !== sha || all.some((known) => known.id === child.id)) continue;
      const found = { ...child, home };
      all.push(found);
      queue.push(found);
    }
  }
  return all;
}

export const checks: FetchChecks = async (api, project, revision) => {
  const { commit } = revision;
  const base = projectPath(project);
  const aboutCommit =
    <T>(convert: (entry: unknown) => T) =>
    (entry: unknown) => {
      expectCommit(digText(entry, 'sha'), commit);
      return convert(entry);
    };
  // This fails for an unknown project, so a later 404 means an unknown commit.
  let forbidden: ApiError | undefined;
  const own = await wholeList(
    api,
    `${base}/pipelines?sha=${commit}`,
    aboutCommit(toPipeline),
  ).catch((error: unknown) => {
    if (!hasStatus(error, 403)) throw error;
    // With CI/CD switched off, there may still be external statuses.
    forbidden = error;
    return [] as Pipeline[];
  });
  const refusals = new Refusals();
  if (forbidden && (await fetchSettings(api, base)).hasPipelines) {
    refusals.of('the pipelines', undefined)(forbidden);
  }
  const requests = await ofMergeRequests(api, base, revision, refusals);
  const distinct = latestBy(
    [...own, ...requests.pipelines],
    ({ id }) => `${id}`,
    () => false,
  );
  const pipelines = await withChildren(api, base, distinct, refusals);

  // The statuses have trigger jobs and external ones too, but need a token.
  let statuses;
  try {
    statuses = await wholeList(
      api,
      `${base}/repository/commits/${commit}/statuses`,
      aboutCommit(toJob),
    );
  } catch (error) {
    if (hasStatus(error, 404) && pipelines.length === 0) return UNPUSHED;
    if (!hasStatus(error, ...HIDDEN, ...(api.signedIn ? [] : [401]))) throw error;
    if (forbidden) throw forbidden;
  }
  if (!statuses && pipelines.length === 0) {
    const known = api.get(`${base}/repository/commits/${commit}`, () => true);
    if (!(await known.catch(fallbackOn([404], false)))) return UNPUSHED;
  }

  const jobs = new Map<number, PipelineJob>(statuses?.map((job) => [job.id, job]));
  for (const pipeline of currentPipelines(pipelines)) {
    // Only the list of jobs has their links, so it is worth a request when one has failed.
    const lacksLink = statuses?.some(
      (job) => job.pipeline === pipeline.id && !job.url && outcomeOf(job.state) === 'failed',
    );
    if (statuses && own.includes(pipeline) && !lacksLink) continue;
    const path = `${pipeline.home ?? base}/pipelines/${pipeline.id}/jobs`;
    for (const job of await list(api, path, toJob).catch(unlessHidden)) {
      jobs.set(job.id, { ...job, pipeline: pipeline.id });
    }
  }
  const found = gitlabChecks(pipelines, [...jobs.values()]);
  const { unread } = refusals;
  return {
    checks: [...found, ...requests.checks],
    pushed: true,
    notes: unread ? [unread] : [],
    unread,
  };
};
