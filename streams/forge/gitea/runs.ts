import { digList, digNumber, digText, digTime } from '../../text/json';
import { cutOff, fallbackOn, repoPath, type Api } from '../api';
import { latestBy, SEVERITY, toCheck, UNRELATED_EVENT, withRun, type Check } from '../checks';
import { PAGE_SIZE } from './api';

const PARTLY_SEEN = `only a repository's administrators can list its Actions runs, so statusd misses a run that has no status while it is queued, or once there are ${PAGE_SIZE} newer jobs`;
const UNFINISHED = /^(queued|in_progress|waiting|running|blocked|pending|unknown)$/;

/** An Actions run, or one job of it. */
export interface Run extends Check {
  id: number;
  commit?: string;
  number: number;
  event: string;
  /** A newer run of the same group supersedes it. */
  group: string;
  started: number;
}

/** Reads an entry of `/actions/runs`, or of `/actions/tasks`, which has one for each started job. */
export function toRun(entry: unknown): Run {
  const text = (key: string) => digText(entry, key);
  const [file = '', ref = text('head_branch')] = (text('path') ?? text('workflow_id') ?? '').split(
    '@',
  );
  const word = text('conclusion') ?? text('status') ?? '';
  const event = text('event') ?? '';
  return {
    id: digNumber(entry, 'id'),
    name: `${[file, text('name')].filter(Boolean).join(' / ')} (${event})`,
    state: UNFINISHED.test(word) ? 'pending' : (SEVERITY.find((one) => one === word) ?? 'failure'),
    url: text('html_url') ?? text('url') ?? '',
    commit: text('head_sha'),
    number: digNumber(entry, 'run_number'),
    event,
    group: JSON.stringify([file, event, ref]),
    started: digTime(entry, 'started_at') || digTime(entry, 'run_started_at'),
  };
}

function toPage(body: unknown) {
  const total = digNumber(body, 'total_count');
  return digList(body, 'workflow_runs').map((entry) => ({ ...toRun(entry), total }));
}

/** Not found: the server has no such list. Forbidden tasks: the repository has Actions switched off. */
export async function fetchRuns(api: Api, project: string, commit: string) {
  const actions = `${repoPath(project)}/actions`;
  const isOurs = (run: Run) => run.commit === commit;
  const runs = api.signedIn
    ? await api
        .list(
          `${actions}/runs?head_sha=${commit}&limit=${PAGE_SIZE}`,
          toPage,
          ({ page, all }) => page.every(isOurs) && all.length < (page[0]?.total ?? 0),
        )
        .catch(fallbackOn([403, 404], undefined))
    : undefined;
  const total = runs?.at(-1)?.total ?? 0;
  if (runs?.every(isOurs) && runs.length < total) throw cutOff(runs.length, total);
  if (runs) return { runs: runs.filter(isOurs) };
  const tasks = await api
    .get(`${actions}/tasks?limit=${PAGE_SIZE}`, toPage)
    .catch(fallbackOn([401, 403, 404], []));
  // A job that was run again has a task for each attempt.
  const latest = latestBy(
    tasks.filter(isOurs),
    ({ number, name }) => `${number} ${name}`,
    (a, b) => a.id > b.id,
  );
  return { runs: latest, notes: tasks.length > 0 ? [PARTLY_SEEN] : [] };
}

/**
 * Adds the runs that the statuses do not show. A run started by hand posts no status, and two
 * workflows with the same names overwrite each other's.
 */
export function withRuns(statuses: readonly Check[], runs: readonly Run[]): Check[] {
  // An older run counts again if it was rerun after the newer began.
  const supersedes = (newer: Run, run: Run) =>
    newer.group === run.group &&
    newer.number > run.number &&
    !(newer.started > 0 && run.started > newer.started);
  const hidden = runs
    .filter((run) => !UNRELATED_EVENT.test(run.event))
    .filter((run) => run.state === 'pending' || !runs.some((newer) => supersedes(newer, run)))
    .filter((run) => {
      const page = /\/actions\/runs\/\d+/.exec(run.url)?.[0];
      const own = statuses.filter(({ url }) => page && url.includes(`${page}/`));
      return withRun(run, own).includes(run);
    });
  return [...statuses, ...hidden.map(toCheck)];
}
