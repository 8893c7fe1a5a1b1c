import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import https from 'node:https';
import { text as readText } from 'node:stream/consumers';
import { gitea } from './forges/gitea.mjs';
import { githubGraphql } from './forges/github-graphql.mjs';
import { github } from './forges/github.mjs';
import { gitlab } from './forges/gitlab.mjs';
import { paged } from './forges/paging.mjs';

export { run, status, workflow } from './forges/github-fixtures.mjs';

/** The parts of the GitHub, GitLab and Gitea APIs that statusd reads, on loopback. */
export class Forge {
  projects = new Map();
  /** How many pull requests wait for the review of whoever is signed in. */
  reviews = 0;
  reviewsOpenedAt = Date.now();
  requests = [];
  /** May answer a request in place of the API: `[status, headers, body]`. */
  intercept = () => undefined;

  async listen(server = createServer(), scheme = 'http') {
    this.server = server.on('request', (request, response) => this.#serve(request, response));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.url = `${scheme}://127.0.0.1:${server.address().port}`;
    return this;
  }

  /** With a certificate that is its own authority, written to `~/ca.pem` in the sandbox. */
  async listenOverTls(box) {
    const key = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key';
    const subject = '-subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    await box.run('openssl', `req -x509 ${key} ${subject} -out home/ca.pem`.split(' '));
    const server = https.createServer({ key: box.read('key'), cert: box.read('home/ca.pem') });
    return this.listen(server, 'https');
  }

  close() {
    this.server.closeAllConnections();
    this.server.close();
  }

  /**
   * `more.rules` protects `main`: `{ checks, approvals, threads, upToDate, ruleset, codeOwners }`, and
   * `other`, the name of a further rule that is not met.
   */
  project(path, more) {
    const fresh = { id: this.projects.size + 1, path, commits: {}, pulls: [] };
    this.projects.set(path, Object.assign(this.projects.get(path) ?? fresh, more));
    return this.projects.get(path);
  }

  /** `data`: check runs, or `{ runs, statuses, workflows, pipelines, bridges, parents }`. */
  set(path, commit, data) {
    this.project(path).commits[commit] = Array.isArray(data) ? { runs: data } : data;
  }

  /** Adds a pull request, in words that hold for every forge, and gives it for changing. */
  pull(path, number, more) {
    const pull = {
      number,
      title: `Change ${number}`,
      url: `https://forge.example/${path}/pull/${number}`,
      state: 'open',
      from: path,
      branch: 'topic',
      sha: 'f'.repeat(40),
      closedAt: /merged|closed/.test(more?.state) ? '2020-01-01T00:00:00Z' : null,
      conflicts: false,
      reviews: [],
      threads: [],
      ...more,
    };
    this.project(path).pulls.unshift(pull);
    return pull;
  }

  /** The config section that makes `forge.example` this server. */
  section(kind = 'github', more = '') {
    const version = { github: 3, gitlab: 4, gitea: 1 }[kind];
    return `[ci.hosts."forge.example"]\nkind = "${kind}"\napi = "${this.url}/api/v${version}"\n${more}\n`;
  }

  async #serve(request, response) {
    const url = new URL(request.url, this.url);
    const record = { path: url.pathname + url.search, headers: request.headers, at: Date.now() };
    this.requests.push(record);
    const [status, headers = {}, body = { message: 'refused' }] =
      (await this.intercept(url, request)) ??
      (await this.answer(url, request.headers.authorization, await readText(request)));
    const text = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const etag = `"${createHash('sha1').update(text).digest('hex')}"`;
    record.status = status === 200 && request.headers['if-none-match'] === etag ? 304 : status;
    response.writeHead(record.status, { 'content-type': 'application/json', etag, ...headers });
    response.end(record.status === 304 ? undefined : text);
  }

  async answer(url, authorization, body) {
    const signedIn = authorization !== undefined;
    const [, version, path] = /^(?:\/api(?:\/v(\d))?)?(.*)/.exec(url.pathname);
    const opened = new Date(this.reviewsOpenedAt).toISOString();
    const waiting = Array.from({ length: this.reviews }, (_, i) => i + 1);
    if (path === '/repos/issues/search') {
      return paged(
        url,
        waiting.map((number) => ({
          number,
          title: `Change ${number}`,
          html_url: `${this.url}/o/r/pulls/${number}`,
          created_at: opened,
          repository: { full_name: 'o/r' },
        })),
      );
    }
    if (path === '/graphql') return signedIn ? githubGraphql(this, JSON.parse(body)) : [401];
    if (path === '/user') {
      return signedIn ? [200, {}, { username: 'user1', login: 'user1' }] : [401];
    }
    if (path === '/merge_requests' && url.searchParams.get('reviewer_username') === 'user1') {
      return paged(
        url,
        waiting.map((iid) => ({
          iid,
          project_id: 1,
          title: `Change ${iid}`,
          web_url: `${this.url}/o/r/-/merge_requests/${iid}`,
          created_at: opened,
          references: { full: `o/r!${iid}` },
        })),
      );
    }
    const [, repo, encoded = '', rest] =
      /^\/(?:repos\/([^/]+\/[^/]+)|projects\/([^/]+))(.*)/.exec(path) ?? [];
    const name = repo ?? decodeURIComponent(encoded);
    const project =
      this.projects.get(name) ?? [...this.projects.values()].find(({ id }) => `${id}` === name);
    if (!project) return [404];
    return ({ 1: gitea, 4: gitlab }[version] ?? github)({
      forge: this,
      url,
      project,
      rest,
      signedIn,
    });
  }
}
