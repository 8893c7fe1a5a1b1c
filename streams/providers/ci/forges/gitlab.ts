import { join } from 'node:path';
import { homeDirectory, xdgDirectory } from '../../../system/directories';
import { dig, digText } from '../../../text/json';
import { readYaml } from '../../../text/yaml';
import { latestBy, outcomeOf, worstState, type CheckState } from '../checks';
import { encodePath, expectList, hostIn, isRefusal, type Forge } from '../../../forge/api';

const RESULTS: Record<string, CheckState> = {
  success: 'success',
  failed: 'failure',
  canceled: 'cancelled',
  skipped: 'skipped',
};

function toState(entry: unknown): CheckState {
  const status = digText(entry, 'status') ?? '';
  if (dig(entry, 'allow_failure') === true) {
    if (status === 'manual') return 'skipped';
    if (status === 'failed' || status === 'canceled') return 'success';
  }
  return RESULTS[status] ?? 'pending';
}

const toEntry = (entry: unknown) => ({
  id: Number(dig(entry, 'id')),
  pipeline: Number(dig(entry, 'pipeline_id')) || undefined,
  name: digText(entry, 'name') ?? '',
  state: toState(entry),
  url: digText(entry, 'target_url') ?? digText(entry, 'web_url') ?? '',
  origin: `${digText(entry, 'ref') ?? ''} ${digText(entry, 'source') === 'external' ? 'external' : ''}`,
});

export const gitlab: Forge = {
  apiOf: (host) => `https://${host}/api/v4`,
  headers: (token): Record<string, string> => (token ? { Authorization: `Bearer ${token}` } : {}),
  signIn: (host) => `run \`glab auth login --hostname ${host}\``,
  commitPage: (project, commit) => `${encodePath(project)}/-/commit/${commit}`,

  async findToken({ env, files, platform }, host) {
    const variable = env.GITLAB_TOKEN || env.GITLAB_ACCESS_TOKEN;
    const owner = hostIn(env.GITLAB_HOST || env.GITLAB_URI || env.GL_HOST) ?? 'gitlab.com';
    if (variable && owner === host) return variable;
    const folders = [env.GLAB_CONFIG_DIR || join(xdgDirectory(env, 'CONFIG'), 'glab-cli')];
    if (platform === 'darwin') {
      folders.push(join(homeDirectory(env), 'Library/Application Support/glab-cli'));
    }
    for (const folder of folders) {
      const token = digText(
        await readYaml(files, join(folder, 'config.yml')),
        'hosts',
        host,
        'token',
      );
      if (token) return token;
    }
    return undefined;
  },

  async fetch(api, project, commit) {
    const base = `/projects/${encodeURIComponent(project)}`;
    const list = (path: string) =>
      api.list(
        `${base}${path}per_page=100`,
        (body) => expectList(body).map(toEntry),
        (_page, _seen, headers) => Boolean(headers['x-next-page']),
      );
    const newer = (a: { id: number }, b: { id: number }) => a.id > b.id;
    // This list answers for any project in reach, so a 404 from the next is about the commit.
    const all = await list(`/pipelines?sha=${commit}&`);
    const pipelines = latestBy(all, ({ origin }) => origin, newer);
    let statuses;
    try {
      statuses = await list(`/repository/commits/${commit}/statuses?`);
    } catch (error) {
      if (isRefusal(error, 404) && all.length === 0) return { checks: [], pushed: false };
      throw error;
    }
    const superseded = new Set(all.filter((one) => !pipelines.includes(one)).map(({ id }) => id));
    const current = statuses.filter(({ pipeline }) => !pipeline || !superseded.has(pipeline));
    const checks = latestBy(current, ({ name }) => name, newer).map(({ name, state, url }) => ({
      name,
      state,
      url,
    }));
    // A pipeline can fail or wait with no job to show for it: bad YAML, a downstream pipeline.
    for (const { state, url } of pipelines) {
      const [own, shown] = [outcomeOf(state), outcomeOf(worstState(checks) ?? 'success')];
      const hidden = own !== 'passed' && shown !== 'failed' && own !== shown;
      if (hidden || checks.length === 0) checks.push({ name: 'pipeline', state, url });
    }
    return { checks, pushed: true };
  },
};
