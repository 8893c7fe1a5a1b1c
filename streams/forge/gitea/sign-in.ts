import { join } from 'node:path';
import { homeDirectory, xdgDirectory } from '../../system/directories';
import type { System } from '../../system/system';
import { digList, digText } from '../../text/json';
import { readYaml } from '../../system/yaml';
import { originOf, siteOf, tokenAppliesTo } from '../sign-in';
import type { SignIn } from '../forge';

const apiOf = ({ origin, pathname }: URL) => `${origin}${pathname.replace(/\/$/, '')}/api/v1`;

function files({ env, platform }: System): [string] {
  const folder =
    platform === 'darwin' && !env.XDG_CONFIG_HOME
      ? join(homeDirectory(env), 'Library/Application Support')
      : xdgDirectory(env, 'CONFIG');
  return [join(folder, 'tea/config.yml')];
}

/** The default login comes first, so it wins where a host has several. */
async function logins(system: System) {
  const isDefault = (entry: unknown) => Number(digText(entry, 'default') === 'true');
  return digList(await readYaml(system.files, files(system)[0]), 'logins')
    .toSorted((a, b) => isDefault(b) - isDefault(a))
    .flatMap((entry) => {
      const origin = originOf(digText(entry, 'url'));
      // tea copies the web port into `ssh_host`.
      const sshHost = digText(entry, 'ssh_host')?.replace(/:\d+$/, '');
      return origin
        ? [{ origin, api: apiOf(origin), sshHost, token: digText(entry, 'token') }]
        : [];
    });
}

export const signIn: SignIn = {
  apiOf,
  files,
  logins,
  headers: (token): Record<string, string> => (token ? { Authorization: `token ${token}` } : {}),
  advice: (host) => `run \`tea login add --url ${siteOf(host)}\``,

  async findToken(system, host) {
    const { GITEA_TOKEN, GITEA_INSTANCE_URL } = system.env;
    if (GITEA_TOKEN && tokenAppliesTo(originOf(GITEA_INSTANCE_URL), host)) return GITEA_TOKEN;
    return (await logins(system)).find(({ origin, token }) => token && tokenAppliesTo(origin, host))
      ?.token;
  },
};
