import { dig, digNumber, digText, digTime } from '../../text/json';
import { latestBy, toCheck, withRun, type Check, type CheckState } from '../checks';

/** GitLab itself does not count these for the commit. */
const SIDE_SOURCES = new Set([
  'webide',
  'parent_pipeline',
  'ondemand_dast_scan',
  'ondemand_dast_validation',
  'security_orchestration_policy',
  'container_registry_push',
  'duo_workflow',
  'pipeline_execution_policy_schedule',
  'dependency_management_security_update',
]);
/** A pipeline started by hand has the same jobs as a push. A scheduled one may not. */
const LIKE_A_PUSH = /^(web|api|)$/;

const RESULTS = new Map<string, CheckState>([
  ['success', 'success'],
  ['failed', 'failure'],
  ['canceled', 'cancelled'],
  ['skipped', 'skipped'],
]);

export interface Pipeline extends Check {
  id: number;
  project: number;
  sha: string;
  ref: string;
  /** A newer pipeline of the same group supersedes it. */
  group: string;
  isAboutCommit: boolean;
  created: number;
  updated: number;
  /** The API path of its project, if that may not be the one that was asked. */
  home?: string;
}
/** A job, or an external status. `pipeline` is 0 if unknown. */
export type PipelineJob = Check & { id: number; pipeline: number };

function checkIn(entry: unknown): Check & { id: number } {
  const status = digText(entry, 'status') ?? '';
  let state = RESULTS.get(status) ?? 'pending';
  if (dig(entry, 'allow_failure') === true) {
    if (status === 'manual') state = 'skipped';
    if (status === 'failed' || status === 'canceled') state = 'success';
  }
  return {
    id: digNumber(entry, 'id'),
    name: digText(entry, 'name') ?? 'pipeline',
    state,
    url: digText(entry, 'target_url') ?? digText(entry, 'web_url') ?? '',
    blocked: status === 'manual',
  };
}

export const toJob = (entry: unknown): PipelineJob => ({
  ...checkIn(entry),
  pipeline: digNumber(entry, 'pipeline_id') || digNumber(entry, 'pipeline', 'id'),
});

export function toPipeline(entry: unknown): Pipeline {
  const [ref, source] = [digText(entry, 'ref') ?? '', digText(entry, 'source') ?? ''];
  const mergeRequest = /^refs\/merge-requests\/\d+\//.exec(ref)?.[0];
  return {
    ...checkIn(entry),
    project: digNumber(entry, 'project_id'),
    sha: digText(entry, 'sha') ?? '',
    ref,
    group: mergeRequest ?? `${ref} ${LIKE_A_PUSH.test(source) ? 'push' : source}`,
    isAboutCommit: !SIDE_SOURCES.has(source),
    created: digTime(entry, 'created_at'),
    updated: digTime(entry, 'updated_at'),
  };
}

/** The pipelines that are not superseded. An older one counts if a retry failed after the newer ended. */
export function currentPipelines(all: readonly Pipeline[]): Pipeline[] {
  const supersedes = (newer: Pipeline, one: Pipeline) =>
    newer.group === one.group &&
    newer.id > one.id &&
    !(one.state === 'failure' && newer.state !== 'pending' && one.updated > newer.updated);
  return all.filter((one) => one.isAboutCommit && !all.some((newer) => supersedes(newer, one)));
}

/** The checks of a commit. A pipeline can fail or wait although none of its jobs does. */
export function gitlabChecks(
  pipelines: readonly Pipeline[],
  jobs: readonly PipelineJob[],
): Check[] {
  const current = currentPipelines(pipelines);
  const ofPipelines = pipelines.flatMap((pipeline): Check[] => {
    const { id, state, blocked, isAboutCommit } = pipeline;
    if (!current.includes(pipeline)) {
      return isAboutCommit && state === 'pending' && !blocked ? [pipeline] : [];
    }
    // Within one pipeline, a job that has another's name is a retry of it.
    const own = latestBy(
      jobs.filter((job) => job.pipeline === id),
      ({ name }) => name,
      (a, b) => a.id > b.id,
    );
    // It ran nothing: after `[ci skip]`, or because all its jobs are optional and manual.
    if (state === 'skipped' && own.every((job) => job.state === 'skipped')) return [];
    // A manual job blocks only once the rest of its pipeline has stopped.
    const stopped = (job: Check) => ({
      ...job,
      url: job.url || pipeline.url,
      blocked: state === 'pending' ? blocked : job.blocked,
    });
    return withRun(pipeline, own).map(stopped);
  });
  const loose = jobs.filter((job) => !pipelines.some(({ id }) => id === job.pipeline));
  return [...loose, ...ofPipelines].map(toCheck);
}
