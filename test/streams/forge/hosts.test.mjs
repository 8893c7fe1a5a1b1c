import fs from 'node:fs';
import { TEA_CONFIG } from '../../../e2e/support/macos.mjs';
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
  ['https://www.github.com/o/r', '', ['https://api.github.com/repos/o/r', 'Bearer cloud']],
  [
    'http://tea.example:3000/o/r',
    host('http://tea.example:3000', 'gitea'),
    ['http://tea.example:3000/api/v1/repos/o/r', undefined],
  ],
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
    TEA_CONFIG,
    'logins:\n- url: https://other.example\n  token: no\n- url: https://codeberg.org\n  token: stored\n',
    'token stored',
  ],
])('the token of %s is found', async ([, name, file, content, authorization], { box }) => {
  box.script('bin/gh', '[ "$4" = work.example ] && echo "keyring-$4"');
  box.write(file, content);
  expect((await firstRequest(box, `https://${name}/o/r`))[1]).toBe(authorization);
});

const GLAB = 'home/.config/glab-cli/config.yml';

test.for([
  ['https://tea.example:3000', 'token stored'],
  ['https://tea.example:4000', undefined],
  ['https://tea.example', undefined],
  ['http://tea.example:3000', undefined],
])("tea's token for https://tea.example:3000, at %s", async ([origin, authorization], { box }) => {
  box.write(TEA_CONFIG, 'logins:\n- url: https://tea.example:3000\n  token: stored\n');
  expect(await firstRequest(box, `${origin}/o/r`, host(origin, 'gitea'))).toEqual([
    `${origin}/api/v1/repos/o/r`,
    authorization,
  ]);
});

test('gh and glab are asked without the variables that they would give for any host', async ({
  box,
}) => {
  Object.assign(box.env, {
    ...ALL_TOKENS,
    GITHUB_TOKEN: 'codespace',
    OAUTH_TOKEN: 'o',
    GH_HOST: 'work.example',
  });
  box.script('bin/gh', 'echo "$GH_ENTERPRISE_TOKEN$GITHUB_TOKEN"');
  box.script('bin/glab', 'echo "${GITLAB_TOKEN:-${OAUTH_TOKEN:-keyring-$5}}"');
  box.write(GLAB, 'hosts:\n  lab.example:8443:\n    user: me\n');
  expect(await firstRequest(box, 'https://git.example/o/r', host('git.example', 'github'))).toEqual(
    ['https://git.example/api/v3/repos/o/r', undefined],
  );
  fs.rmSync(box.path('repo'), { recursive: true });
  expect(await firstRequest(box, 'https://lab.example:8443/o/r')).toEqual([
    'https://lab.example:8443/api/v4/projects/o%2Fr',
    'Bearer keyring-lab.example:8443',
  ]);
});

test.for([
  ['02 Jan 06 15:04 UTC', 'Bearer renewed'],
  ['2999-01-01T00:00:00Z', 'Bearer old'],
])("glab's OAuth token that ends %s", async ([date, authorization], { box }) => {
  const entry = (token, end) =>
    `hosts:\n  gitlab.com:\n    token: ${token}\n    is_oauth2: "true"\n    oauth2_expiry_date: ${end}\n`;
  const file = box.write(GLAB, entry('old', date));
  box.script(
    'bin/glab',
    `[ "$1" = api ] && cp ${box.write('renewed', entry('renewed', '2999-01-01T00:00:00Z'))} ${file}`,
  );
  expect((await firstRequest(box, 'https://gitlab.com/o/r'))[1]).toBe(authorization);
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

async function errorOn(box, platform, http) {
  const place = box.repo('repo', { remote: 'https://github.com/o/r' });
  const { follow } = harness(box, { replace: { http, platform } });
  return { follow, error: (await follow('ci', { place }).settled()).error };
}

test.for([
  ['darwin', 'user: me', /gh is signed in.*security unlock-keychain/],
  ['linux', 'user: me', /gh is signed in.*keyring may be locked/],
  ['darwin', 'git_protocol: ssh', /gh auth login|not signed in/],
])(
  'on %s, when gh has the entry %j and gives no token',
  async ([platform, entry, advice], { box }) => {
    box.write('home/.config/gh/hosts.yml', `github.com:\n  ${entry}\n`);
    const { error, follow } = await errorOn(box, platform, async () => ({
      status: 404,
      headers: {},
      body: '',
    }));
    expect(error).toMatch(advice);
    expect((await follow('reviews').settled()).notes).toEqual([expect.stringMatching(advice)]);
  },
);

test.for([
  ['darwin', '192.168.1.9', true],
  ['darwin', 'fd00::1', true],
  ['darwin', '203.0.113.9', false],
  ['linux', '192.168.1.9', false],
])(
  'on %s, EHOSTUNREACH from %s names the permission: %s',
  async ([platform, address, isNamed], { box }) => {
    const error = Object.assign(new Error('connect EHOSTUNREACH'), {
      code: 'EHOSTUNREACH',
      address,
    });
    const shown = await errorOn(box, platform, () => Promise.reject(error));
    expect([shown.error.includes('EHOSTUNREACH'), shown.error.includes('Local Network')]).toEqual([
      true,
      isNamed,
    ]);
  },
);
