import fc from 'fast-check';
import { parseRemoteUrl } from '../../../streams/forge/remotes';
import { expect, harness, test } from '../../support/harness.mjs';

/** The first request that a repository with this remote causes. Nothing is sent. */
async function firstRequest(box, remote, config = '') {
  const requests = [];
  const http = async ({ url, headers }) => {
    requests.push([url.href.replace(/\/(commits|pipelines).*/, ''), headers.Authorization]);
    return { status: 500, headers: {}, body: '' };
  };
  await harness(box, { config, replace: { http } }).values('ci', {
    place: box.repo('repo', { remote }),
    fields: ['state'],
  });
  return requests[0];
}

const ALL_TOKENS = {
  GH_TOKEN: 'cloud',
  GH_ENTERPRISE_TOKEN: 'server',
  GITLAB_TOKEN: 'lab',
  GITEA_TOKEN: 'tea',
};
const host = (name, kind) => `[ci.hosts."${name}"]\nkind = "${kind}"`;

test.for([
  ['git@github.com:o/r.git', '', ['https://api.github.com/repos/o/r', 'Bearer cloud']],
  ['ssh://git@ssh.github.com:443/o/r', '', ['https://api.github.com/repos/o/r', 'Bearer cloud']],
  [
    'https://acme.ghe.com/o/r',
    host('acme.ghe.com', 'github'),
    ['https://api.acme.ghe.com/repos/o/r', 'Bearer cloud'],
  ],
  [
    'https://Git.Example/o/r/',
    host('git.example', 'github'),
    ['https://git.example/api/v3/repos/o/r', 'Bearer server'],
  ],
  [
    'https://gitlab.com/g/s/r.git',
    '',
    ['https://gitlab.com/api/v4/projects/g%2Fs%2Fr', 'Bearer lab'],
  ],
  [
    'https://lab.example/sub/g/r',
    `${host('lab.example', 'gitlab')}\napi = "https://lab.example/sub/api/v4"`,
    ['https://lab.example/sub/api/v4/projects/g%2Fr', undefined],
  ],
  ['https://codeberg.org/o/r', '', ['https://codeberg.org/api/v1/repos/o/r', undefined]],
  ['https://github.com.evil.example/o/r', '', undefined],
  ['git@stranger.example:o/r', '', undefined],
])('with every token variable set, %s', async ([remote, config, expected], { box }) => {
  Object.assign(box.env, ALL_TOKENS);
  expect(await firstRequest(box, remote, config)).toEqual(expected);
});

test.for([
  [
    'gh',
    'work.example',
    'home/.config/gh/hosts.yml',
    'work.example:\n  oauth_token: stored\n',
    'Bearer stored',
  ],
  [
    "gh's keyring",
    'work.example',
    'home/.config/gh/hosts.yml',
    'work.example:\n  user: me\n',
    'Bearer keyring-work.example',
  ],
  [
    'hub',
    'hub.example',
    'home/.config/hub',
    'hub.example:\n- user: me\n  oauth_token: stored\n',
    'Bearer stored',
  ],
  [
    'glab',
    'gitlab.com',
    'home/.config/glab-cli/config.yml',
    'hosts:\n  other.example:\n    token: no\n  gitlab.com:\n    token: stored\n',
    'Bearer stored',
  ],
  [
    'tea',
    'codeberg.org',
    'home/.config/tea/config.yml',
    'logins:\n- url: https://other.example\n  token: no\n- url: https://codeberg.org\n  token: stored\n',
    'token stored',
  ],
])('the token of %s is found', async ([, name, file, content, authorization], { box }) => {
  box.script('bin/gh', '[ "$4" = work.example ] && echo "keyring-$4"');
  box.write(file, content);
  expect((await firstRequest(box, `https://${name}/o/r`))[1]).toBe(authorization);
});

test('insteadOf and an SSH alias are resolved', async ({ box }) => {
  box.git('.', 'config', '--global', 'url.git@work:team/.insteadOf', 'w:');
  box.script('bin/ssh', '[ "$*" = "-G work" ] && printf "user git\\nhostname github.com\\n"');
  expect((await firstRequest(box, 'w:r'))[0]).toBe('https://api.github.com/repos/team/r');
});

test('a remote gives a plain host and a path that stays below the API, or nothing', () => {
  expect(
    ['/local/path', '../r', 'ssh://-oProxyCommand=x/o/r', 'file:///o/r', 'host:r'].map(
      parseRemoteUrl,
    ),
  ).toEqual(Array(5).fill(undefined));
  const pieces = fc.array(
    fc.constantFrom(
      'https://',
      'ssh://',
      'git@',
      'h',
      '-',
      ':',
      '/',
      '..',
      '%2e%2e',
      '%2F',
      '%',
      'o/r',
      '.git',
      ' ',
    ),
    { maxLength: 9 },
  );
  fc.assert(
    fc.property(pieces, (all) => {
      const remote = parseRemoteUrl(all.join(''));
      return !remote || (/^\w[\w.-]*$/.test(remote.host) && !remote.path.split('/').includes('..'));
    }),
    { numRuns: 5000 },
  );
});
