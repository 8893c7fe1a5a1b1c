import { join } from 'node:path';
import { homeDirectory, xdgDirectory } from '../../system/directories';
import type { System } from '../../system/system';
import { digList, digText, entriesOf } from '../../text/json';
import { readYaml } from '../../system/yaml';
import { originOf, tokenAppliesTo, without } from '../sign-in';
import type { SignIn } from '../forge';

/** gh would answer with these for any host at all. */
const VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN', 'GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

const isCloud = (host: string) => host === 'github.com' || host.endsWith('.ghe.com');
const apiOf = ({ host, origin }: URL) =>
  isCloud(host) ? `https://api.${host}` : `${origin}/api/v3`;

function files({ env }: System): [string, string, string] {
  const config = xdgDirectory(env, 'CONFIG');
  return [
    join(env.GH_CONFIG_DIR || join(config, 'gh'), 'hosts.yml'),
    env.HUB_CONFIG || join(config, 'hub'),
    join(homeDirectory(env), '.config/hub'),
  ];
}

async function readLogins(system: System) {
  const [gh, hub, olderHub] = files(system);
  const read = (path: string) => readYaml(system.files, path);
  const stored = (name: string, entry: unknown) => {
    const origin = originOf(name, digText(entry, 'protocol'));
    return origin ? [{ name, origin, api: apiOf(origin), entry }] : [];
  };
  return {
    gh: entriesOf(await read(gh)).flatMap(([name, entry]) => stored(name, entry)),
    hub: entriesOf((await read(hub)) ?? (await read(olderHub))).flatMap(([name, entries]) =>
      stored(name, digList(entries)[0]),
    ),
  };
}

export const signIn: SignIn = {
  apiOf,
  files,
  headers: (token) => ({
    Accept: 'application/vnd.github+json',
    'X-GitHub-Api-Version': '2022-11-28',
    ...(token && { Authorization: `Bearer ${token}` }),
  }),
  advice: ({ name }) => `run \`gh auth login --hostname ${name}\``,
  async logins(system) {
    const { gh, hub } = await readLogins(system);
    const inKeyring = (entry: unknown) => digText(entry, 'user') && !digText(entry, 'oauth_token');
    return [
      ...gh.map((one) => (inKeyring(one.entry) ? { ...one, keyringTool: 'gh' } : one)),
      ...hub,
    ];
  },

  async findToken(system, host, runTool) {
    const { env } = system;
    const isOwn = tokenAppliesTo(originOf(host.name), host);
    const named = originOf(env.GH_HOST);
    const forOtherServer = named && !isCloud(named.host) && !tokenAppliesTo(named, host);
    const variable = isCloud(host.name)
      ? isOwn && (env.GH_TOKEN || env.GITHUB_TOKEN)
      : !forOtherServer && (env.GH_ENTERPRISE_TOKEN || env.GITHUB_ENTERPRISE_TOKEN);
    if (variable) return variable;

    const logins = await readLogins(system);
    const [gh, hub] = [logins.gh, logins.hub].map((all) =>
      all.find(({ origin }) => tokenAppliesTo(origin, host)),
    );
    const args = ['auth', 'token', '--hostname', gh?.name ?? host.name];
    // `gh auth switch` always rewrites the entry's `user`.
    const askKeyring = () => runTool({ file: 'gh', args, env: without(...VARIABLES) }, gh?.entry);
    return (
      digText(gh?.entry, 'oauth_token') ??
      (gh || isOwn ? await askKeyring() : undefined) ??
      digText(hub?.entry, 'oauth_token')
    );
  },
};
