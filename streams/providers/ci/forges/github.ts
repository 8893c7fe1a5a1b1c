import { join } from 'node:path';
import { homeDirectory, xdgDirectory } from '../../../system/directories';
import { dig, digList, digText } from '../../../text/json';
import type { System } from '../../../system/system';
import { readYaml } from '../../../text/yaml';
import { latestBy, SEVERITY, type Check, type CheckState } from '../checks';
import {
  encodePath,
  expectList,
  hostIn,
  isRefusal,
  type Api,
  type Forge,
} from '../../../forge/api';

interface Run extends Check {
  id: number;
  started: string;
  suite: number;
  app: number;
}

const isCloud = (host: string) => host === 'github.com' || host.endsWith('.ghe.com');
const idAt = (data: unknown, ...keys: string[]) => Number(dig(data, ...keys)) || 0;

/** A word that GitHub adds later, such as `startup_failure` once was, must not pass as success. */
const knownState = (word: string): CheckState =>
  SEVERITY.find((state) => state === word) ?? 'failure';

function toRun(entry: unknown): Run {
  const completed = digText(entry, 'status') === 'completed';
  return {
    name: digText(entry, 'name') ?? '',
    state: completed ? knownState(digText(entry, 'conclusion') ?? 'stale') : 'pending',
    url: digText(entry, 'html_url') ?? digText(entry, 'details_url') ?? '',
    id: idAt(entry, 'id'),
    started: digText(entry, 'started_at') ?? '',
    suite: idAt(entry, 'check_suite', 'id'),
    app: idAt(entry, 'app', 'id'),
  };
}

function toStatus(entry: unknown): Check & { id: number } {
  return {
    name: digText(entry, 'context') ?? '',
    state: knownState(digText(entry, 'state') ?? ''),
    url: digText(entry, 'target_url') ?? '',
    id: idAt(entry, 'id'),
  };
}

/** A run supersedes another of its name, workflow and event. Two workflows may share a job name. */
async function dropSuperseded(api: Api, repo: string, commit: string, runs: Run[]) {
  if (new Set(runs.map(({ name }) => name)).size === runs.length) return runs;
  const origins = await api
    .list(`${repo}/actions/runs?head_sha=${commit}&per_page=100`, (body) =>
      digList(body, 'workflow_runs').map((run): [number, string] => [
        idAt(run, 'check_suite_id'),
        `${idAt(run, 'workflow_id')} ${digText(run, 'event') ?? ''}`,
      ]),
    )
    .catch((error: unknown) => {
      // Not found: the host has no Actions. Forbidden: there is no telling, so all runs count.
      if (isRefusal(error, 404)) return [];
      if (!isRefusal(error, 403)) throw error;
      return runs.map(({ suite }): [number, string] => [suite, `suite ${suite}`]);
    });
  const originOf = new Map(origins);
  return latestBy(
    runs,
    ({ name, suite, app }) => `${originOf.get(suite) ?? `app ${app}`}\n${name}`,
    (a, b) =>
      a.started && b.started && a.started !== b.started ? a.started > b.started : a.id > b.id,
  );
}

/** What gh and hub have stored, by host. */
export async function readSignIns({ env, files }: System) {
  const gh = join(env.GH_CONFIG_DIR || join(xdgDirectory(env, 'CONFIG'), 'gh'), 'hosts.yml');
  const hub = env.HUB_CONFIG || join(xdgDirectory(env, 'CONFIG'), 'hub');
  return {
    gh: await readYaml(files, gh),
    hub:
      (await readYaml(files, hub)) ??
      (await readYaml(files, join(homeDirectory(env), '.config/hub'))),
  };
}

export const github: Forge = {
  apiOf: (host) => (isCloud(host) ? `https://api.${host}` : `https://${host}/api/v3`),
  headers: (token) => ({
    Accept: 'application/vnd.github+json',
    'X-GitHub-Api-Version': '2022-11-28',
    ...(token && { Authorization: `Bearer ${token}` }),
  }),
  signIn: (host) => `run \`gh auth login --hostname ${host}\``,
  commitPage: (project, commit) => `${encodePath(project)}/commit/${commit}`,

  async findToken(system, host) {
    const { env, processes } = system;
    const named = hostIn(env.GH_HOST);
    const forOtherServer = named && !isCloud(named) && named !== host;
    const enterprise = forOtherServer ? '' : env.GH_ENTERPRISE_TOKEN || env.GITHUB_ENTERPRISE_TOKEN;
    const variable = isCloud(host) ? env.GH_TOKEN || env.GITHUB_TOKEN : enterprise;
    if (variable) return variable;
    const { gh, hub } = await readSignIns(system);
    const askKeyring = () =>
      processes.optionalOutput({
        file: 'gh',
        args: ['auth', 'token', '--hostname', host],
        // gh would answer with these for any host at all.
        env: { GH_ENTERPRISE_TOKEN: '', GITHUB_ENTERPRISE_TOKEN: '' },
      });
    return (
      digText(gh, host, 'oauth_token') ??
      ((await askKeyring())?.trim() || digText(digList(hub, host)[0], 'oauth_token'))
    );
  },

  async fetch(api, project, commit) {
    const repo = `/repos/${encodePath(project)}`;
    let runs: Run[];
    try {
      runs = await api.list(`${repo}/commits/${commit}/check-runs?per_page=100`, (body) =>
        expectList(dig(body, 'check_runs')).map(toRun),
      );
    } catch (error) {
      if (isRefusal(error, 422)) return { checks: [], pushed: false };
      throw error;
    }
    // The combined `state` is pending when there are no statuses, so only the entries are used.
    const statuses = await api.list(`${repo}/commits/${commit}/status?per_page=100`, (body) =>
      expectList(dig(body, 'statuses')).map(toStatus),
    );
    const checks = [
      ...latestBy(
        statuses,
        ({ name }) => name.toLowerCase(),
        (a, b) => a.id > b.id,
      ),
      ...(await dropSuperseded(api, repo, commit, runs)),
    ];
    return { checks: checks.map(({ name, state, url }) => ({ name, state, url })), pushed: true };
  },
};
