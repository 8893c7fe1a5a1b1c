// The real gh and glab sign in to a loopback server. e2e/gitea.test.mjs does the same for tea.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { run } from './support/forge.mjs';
import { which } from './support/sandbox.mjs';
import { expect, needs, soon, test } from './support/test.mjs';

/** Otherwise the tools would contact their makers. */
const OFFLINE = {
  DO_NOT_TRACK: '1',
  GH_TELEMETRY: 'false',
  GH_NO_UPDATE_NOTIFIER: '1',
  GLAB_CHECK_UPDATE: 'false',
  GLAB_SEND_TELEMETRY: 'false',
};

/** Puts the real tool on the sandbox's PATH, and gives a function that runs it. */
function install(box, name) {
  Object.assign(box.env, OFFLINE);
  const path = box.script(`bin/${name}`, `exec '${which(name)}' "$@"`);
  return async (words, input) => {
    const { status, stdout, stderr } = await box.run(path, words.split(' '), { input });
    if (status !== 0) throw new Error(`${name} ${words}: ${stderr}`);
    return stdout.trim();
  };
}

const lastToken = (forge) => forge.requests.at(-1).headers.authorization;

// Linux only, since on macOS the tools would use the real keychain.
test("the token is that of gh's active account, through a switch and a logout", async ({
  box,
  forge,
  skip,
  onTestFinished,
}) => {
  needs(skip, 'gh', 'linux');
  const gh = install(box, 'gh');
  // gh takes no port in a host's name, but it can send everything through a socket.
  const server = createServer(({ headers }, response) => {
    const login = headers.authorization.replace('token of-', '');
    response.setHeader('x-oauth-scopes', 'repo, read:org');
    response.end(JSON.stringify({ data: { viewer: { login } } }));
  });
  await once(server.listen(box.path('gh.sock')), 'listening');
  onTestFinished(() => server.close());
  await gh(`config set http_unix_socket ${box.path('gh.sock')}`);
  for (const user of ['home', 'work']) {
    await gh('auth login --hostname forge.example --with-token --insecure-storage', `of-${user}`);
  }
  const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.git(repo, 'rev-parse', 'HEAD'), [run('a', 'success')]);
  box.config(`[ci.hosts."forge.example"]\napi = "${forge.url}/api/v3"`);

  expect(await box.get('ci.state', repo)).toBe('success');
  expect(lastToken(forge)).toBe('Bearer of-work');
  async function follows(command, token) {
    await gh(`auth ${command} --hostname forge.example`);
    await soon(async () => (await box.get('ci.state', repo), lastToken(forge))).toBe(token);
  }
  await follows('switch --user home', 'Bearer of-home');
  expect(await gh('auth token --hostname forge.example')).toBe('of-home');
  await follows('logout --user home', 'Bearer of-work');
  await follows('logout --user work', undefined);
});

test('a login with glab makes its host known, with no config', async ({ box, forge, skip }) => {
  needs(skip, 'glab', 'linux');
  const glab = install(box, 'glab');
  const { host } = new URL(forge.url);
  const repo = box.repo('repo', { remote: `${forge.url}/group/sub/r.git` });
  forge.set('group/sub/r', box.git(repo, 'rev-parse', 'HEAD'), {
    pipelines: [{ status: 'success' }],
  });
  expect(await box.get('ci.state', repo)).toBe('unknown');

  await glab(
    `auth login --hostname ${host} --api-host ${host} --api-protocol http --stdin`,
    'secret',
  );
  await soon(() => box.get('ci.state', repo)).toBe('success');
  expect(lastToken(forge)).toBe(`Bearer ${await glab(`config get token --host ${host}`)}`);
  expect(lastToken(forge)).toBe('Bearer secret');
});
