import { join } from 'node:path';
import { homeDirectory, xdgDirectory } from '../../../system/directories';
import { dig, digList, digText } from '../../../text/json';
import { readYaml } from '../../../text/yaml';
import { latestBy, type CheckState } from '../checks';
import { encodePath, expectList, hostIn, isRefusal, type Forge } from '../../../forge/api';

const PAGE_SIZE = 50;

/** Gitea does not count a warning as passing either. */
const STATES: Record<string, CheckState> = {
  pending: 'pending',
  success: 'success',
  skipped: 'skipped',
  error: 'error',
};

const toStatus = (entry: unknown) => ({
  id: Number(dig(entry, 'id')),
  name: digText(entry, 'context') ?? '',
  state: STATES[digText(entry, 'status') ?? ''] ?? 'failure',
  url: digText(entry, 'target_url') ?? '',
});

export const gitea: Forge = {
  apiOf: (host) => `https://${host}/api/v1`,
  headers: (token): Record<string, string> => (token ? { Authorization: `token ${token}` } : {}),
  signIn: (host) => `run \`tea login add --url https://${host}\``,
  commitPage: (project, commit) => `${encodePath(project)}/commit/${commit}`,

  async findToken({ env, files, platform }, host) {
    if (env.GITEA_TOKEN && hostIn(env.GITEA_INSTANCE_URL) === host) return env.GITEA_TOKEN;
    const folder =
      platform === 'darwin' && !env.XDG_CONFIG_HOME
        ? join(homeDirectory(env), 'Library/Application Support')
        : xdgDirectory(env, 'CONFIG');
    const logins = digList(await readYaml(files, join(folder, 'tea/config.yml')), 'logins');
    return digText(
      logins.find((login) => hostIn(digText(login, 'url')) === host),
      'token',
    );
  },

  async fetch(api, project, commit) {
    const repo = `/repos/${encodePath(project)}`;
    try {
      const statuses = await api.list(
        `${repo}/commits/${commit}/status?limit=${PAGE_SIZE}`,
        // Older versions answer "no statuses" with an empty body, or with null.
        (body) => expectList(dig(body, 'statuses') ?? []).map(toStatus),
        (page, seen, headers) =>
          page.length >= PAGE_SIZE || seen < Number(headers['x-total-count']),
      );
      const latest = latestBy(
        statuses,
        ({ name }) => name,
        (a, b) => a.id > b.id,
      );
      return { checks: latest.map(({ name, state, url }) => ({ name, state, url })), pushed: true };
    } catch (error) {
      if (!isRefusal(error, 404)) throw error;
      // Either the commit or the repository is unknown; this throws for the second.
      await api.list(repo, () => []);
      return { checks: [], pushed: false };
    }
  },
};
