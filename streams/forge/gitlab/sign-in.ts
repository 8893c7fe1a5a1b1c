import { join } from 'node:path';
import { homeDirectory, xdgDirectory } from '../../system/directories';
import type { System } from '../../system/system';
import { dig, digText, entriesOf } from '../../text/json';
import { readYaml } from '../../system/yaml';
import { originOf, tokenAppliesTo, without } from '../sign-in';
import type { SignIn } from '../forge';

/** glab would answer with these for any host at all. */
const VARIABLES = ['GITLAB_TOKEN', 'GITLAB_ACCESS_TOKEN', 'OAUTH_TOKEN'];

const apiOf = ({ origin, pathname }: URL) => `${origin}${pathname.replace(/\/$/, '')}/api/v4`;

function files({ env, platform }: System): string[] {
  const home = homeDirectory(env);
  const parents = [join(home, '.config'), xdgDirectory(env, 'CONFIG')];
  if (platform === 'darwin') parents.push(join(home, 'Library/Application Support'));
  const folders = env.GLAB_CONFIG_DIR
    ? [env.GLAB_CONFIG_DIR]
    : [...new Set(parents)].map((parent) => join(parent, 'glab-cli'));
  return folders.map((folder) => join(folder, 'config.yml'));
}

async function logins(system: System) {
  let config: unknown;
  for (const path of files(system)) config ??= await readYaml(system.files, path);
  return entriesOf(dig(config, 'hosts')).flatMap(([name, entry]) => {
    const scheme = digText(entry, 'api_protocol');
    const origin = originOf(name, scheme);
    const api = originOf(digText(entry, 'api_host') ?? name, scheme);
    const sshHost = digText(entry, 'ssh_host');
    // An entry alone is no login: glab may write one for gitlab.com by itself.
    const inKeyring = digText(entry, 'use_keyring') === 'true' && !digText(entry, 'token');
    const keyringTool = inKeyring ? 'glab' : undefined;
    return origin && api ? [{ name, origin, api: apiOf(api), sshHost, keyringTool, entry }] : [];
  });
}

/** The date is ISO, or RFC 822 in the local zone. An unreadable one counts as expired. */
function hasExpired(entry: unknown, now: number): boolean {
  const date = digText(entry, 'oauth2_expiry_date') ?? '';
  const end = Date.parse(date.replace(/ (?!UTC|GMT)[A-Z]{3,5}$/, ''));
  return digText(entry, 'is_oauth2') === 'true' && !(end > now);
}

export const signIn: SignIn = {
  apiOf,
  files,
  logins,
  headers: (token): Record<string, string> => (token ? { Authorization: `Bearer ${token}` } : {}),
  advice: ({ name }) => `run \`glab auth login --hostname ${name}\``,

  async findToken(system, host, runTool) {
    const { env, clock } = system;
    const variable = env.GITLAB_TOKEN || env.GITLAB_ACCESS_TOKEN;
    const owner = originOf(env.GITLAB_HOST || env.GITLAB_URI || env.GL_HOST || 'gitlab.com');
    if (variable && tokenAppliesTo(owner, host)) return variable;

    const find = async () =>
      (await logins(system)).find(
        ({ origin, api }) => api === host.api || tokenAppliesTo(origin, host),
      );
    const glab = (about: unknown, ...args: string[]) =>
      runTool({ file: 'glab', args, env: without(...VARIABLES) }, about);
    let login = await find();
    if (login && hasExpired(login.entry, clock.now())) {
      // Only a command that calls the API renews the token.
      await glab(login.entry, 'api', 'user', '--hostname', login.name);
      login = await find();
    }
    if (!login) return undefined;
    const { name, entry } = login;
    return digText(entry, 'token') ?? glab(entry, 'config', 'get', 'token', '--host', name);
  },
};
