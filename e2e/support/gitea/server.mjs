import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { Sandbox, which } from '../sandbox.mjs';
import { until } from '../until.mjs';

const PASSWORD = 'only-for-tests';
/** Gitea refuses to run as root. */
const NOBODY = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

const settings = (port, user) => `
RUN_USER = ${user}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 20000
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2_v1
[cron.update_checker]
ENABLED = false
[actions]
DEFAULT_ACTIONS_URL = self
[queue]
TYPE = channel
[indexer]
ISSUE_INDEXER_TYPE = db
[repository.pull-request]
; By default, only a pull request that has been idle for a week waits for someone to ask for it.
DELAY_CHECK_FOR_INACTIVE_DAYS = 0
[log]
LEVEL = Error
`;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/**
 * A real Gitea on loopback. `owner` owns the organisation `acme`, whose team `writers` has `dev`,
 * `ann` and `bob`.
 */
export class Gitea {
  box = new Sandbox();
  tokens = {};

  async start() {
    const { box } = this;
    const port = await freePort();
    const options = { ...NOBODY, env: box.env, cwd: box.root, encoding: 'utf8' };
    const user = execFileSync('id', ['-un'], { ...NOBODY, encoding: 'utf8' }).trim();
    const args = ['-w', box.root, '-c', box.write('app.ini', settings(port, user))];
    for (const name of NOBODY.uid ? ['.', 'home', 'app.ini'] : []) {
      fs.chownSync(box.path(name), NOBODY.uid, NOBODY.gid);
    }
    this.url = `http://127.0.0.1:${port}`;
    const log = fs.openSync(box.path('log'), 'w');
    spawn(which('gitea'), [...args, 'web'], { ...options, stdio: ['ignore', log, log] });
    fs.closeSync(log);
    await until(async () => (await fetch(`${this.url}/api/healthz`)).ok, 60_000).catch((cause) => {
      throw new Error(`Gitea did not start:\n${box.read('log')}`, { cause });
    });
    const admin = `--admin --username admin --email admin@test.example --password ${PASSWORD}`;
    execFileSync(
      which('gitea'),
      [...args, 'admin', 'user', 'create', ...admin.split(' ')],
      options,
    );
    await this.#createToken('admin');
    for (const name of ['owner', 'dev', 'ann', 'bob']) await this.addUser(name);
    const owner = this.as('owner');
    await owner('POST /orgs', { username: 'acme' });
    const units = ['repo.code', 'repo.issues', 'repo.pulls', 'repo.actions'];
    const team = { name: 'writers', permission: 'write', includes_all_repositories: true, units };
    const { id } = await owner('POST /orgs/acme/teams', team);
    for (const name of ['dev', 'ann', 'bob']) await owner(`PUT /teams/${id}/members/${name}`);
    return this;
  }

  stop() {
    return this.box.destroy();
  }

  async addUser(name) {
    const user = { username: name, email: `${name}@test.example`, password: PASSWORD };
    await this.as('admin')('POST /admin/users', { ...user, must_change_password: false });
    await this.#createToken(name);
  }

  /** Gives a function that sends `METHOD /path` as this user, and throws if it is refused. */
  as(name, authorization = `token ${this.tokens[name]}`) {
    return async (request, body) => {
      const [method, path] = request.split(' ');
      const headers = { authorization, 'content-type': 'application/json' };
      const init = { method, headers, body: JSON.stringify(body) };
      const response = await fetch(`${this.url}/api/v1${path}`, init);
      const text = await response.text();
      if (response.ok) return text ? JSON.parse(text) : null;
      throw new Error(`${request}: ${response.status} ${text}`);
    };
  }

  /** The HTML of a page, as this user sees it. */
  async page(name, address) {
    const body = new URLSearchParams({ user_name: name, password: PASSWORD });
    const login = await fetch(`${this.url}/user/login`, {
      method: 'POST',
      redirect: 'manual',
      body,
    });
    const cookies = new Map(login.headers.getSetCookie().map((line) => line.split(/[=;]/, 2)));
    const cookie = Array.from(cookies, (pair) => pair.join('=')).join('; ');
    return (await fetch(address, { headers: { cookie } })).text();
  }

  async #createToken(name) {
    const send = this.as(name, `Basic ${btoa(`${name}:${PASSWORD}`)}`);
    const { sha1 } = await send(`POST /users/${name}/tokens`, { name: 'test', scopes: ['all'] });
    this.tokens[name] = sha1;
  }
}
