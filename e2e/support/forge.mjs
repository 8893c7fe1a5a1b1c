import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import https from 'node:https';

const RUNNING = ['queued', 'in_progress', 'waiting'];

/** A check run. `state` is a conclusion, or a status that is not `completed`. */
export function run(name, state, more = {}) {
  const running = RUNNING.includes(state);
  const html_url = `https://ci.example/${encodeURIComponent(name)}`;
  return {
    name,
    status: running ? state : 'completed',
    conclusion: running ? null : state,
    html_url,
    ...more,
  };
}

/** The parts of the GitHub, GitLab and Gitea APIs that statusd reads, on loopback. */
export class Forge {
  /** By `owner/repository`, then by commit: `{ runs, statuses, workflows, pipelines }`. */
  projects = new Map();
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

  set(project, commit, data) {
    this.projects.set(project, {
      ...this.projects.get(project),
      [commit]: Array.isArray(data) ? { runs: data } : data,
    });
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
      (await this.intercept(url, request)) ?? this.#answer(url);
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const etag = `"${createHash('sha1').update(text).digest('hex')}"`;
    record.status = status === 200 && request.headers['if-none-match'] === etag ? 304 : status;
    response.writeHead(record.status, { 'content-type': 'application/json', etag, ...headers });
    response.end(record.status === 304 ? undefined : text);
  }

  #answer(url) {
    const [, version, github, gitlab, rest] =
      /^(?:\/api\/v(\d))?\/(?:repos\/([^/]+\/[^/]+)|projects\/([^/]+))(.*)/.exec(url.pathname) ??
      [];
    const project = this.projects.get(github ?? decodeURIComponent(gitlab));
    if (!project) return [404];
    const commit =
      project[
        /commits\/(\w+)/.exec(rest)?.[1] ??
          url.searchParams.get('head_sha') ??
          url.searchParams.get('sha')
      ];
    const { runs = [], statuses = [], workflows = [], pipelines = [] } = commit ?? {};
    const paged = (items, wrap = (page) => page) => {
      const size = Math.min(
        version === '1' ? 50 : 100,
        Number(url.searchParams.get('per_page') ?? url.searchParams.get('limit') ?? 30),
      );
      const page = Number(url.searchParams.get('page') ?? 1);
      const next = new URL(url);
      next.searchParams.set('page', page + 1);
      // Gitea sends no Link header here.
      const headers =
        page * size < items.length && version !== '1' ? { link: `<${next}>; rel="next"` } : {};
      return [
        200,
        headers,
        wrap(
          items.map((item, i) => ({ id: i + 1, ...item })).slice((page - 1) * size, page * size),
        ),
      ];
    };
    if (rest === '') return [200, {}, {}];
    if (rest === '/pipelines') return paged(pipelines);
    if (rest === '/actions/runs') return paged(workflows, (workflow_runs) => ({ workflow_runs }));
    if (rest.endsWith('/check-runs')) {
      return commit ? paged(runs, (check_runs) => ({ check_runs })) : [422];
    }
    if (!commit) return [404];
    return rest.endsWith('/statuses')
      ? paged(statuses)
      : paged(statuses, (page) => ({ state: 'pending', statuses: page }));
  }
}
