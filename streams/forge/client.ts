import { codeOf, messageOf } from '../system/errors';
import { parseJson } from '../text/json';
import { RecentMap } from '../runtime/recent-map';
import type { HttpResponse } from '../system/http';
import type { System } from '../system/system';
import type { Report } from '../providers/ci/checks';
import { Refusal, type Api, type HasMore } from './api';
import { findToken, FORGES, type Host } from './hosts';
import { RateLimit, RateLimited } from './rate-limit';

const MOST_PAGES = 50;
const MOST_REDIRECTS = 5;
const REMEMBERED_PAGES = 200;
/** So that signing in takes effect with no restart. */
const MISSING_TOKEN_TTL_MS = 5 * 60_000;

interface Page {
  etag?: string;
  items: unknown[];
  next?: URL;
}

function nextLink({ headers }: HttpResponse, base: URL): URL | undefined {
  const link = /<([^>]+)>;\s*rel="?next"?/.exec(String(headers.link ?? ''))?.[1];
  return link ? new URL(link, base) : undefined;
}

function followingPage(url: URL): URL {
  const next = new URL(url);
  next.searchParams.set('page', String(Number(url.searchParams.get('page') ?? 1) + 1));
  return next;
}

/** Talks to one host: one request at a time, conditional where it can be, to that host alone. */
export class ForgeClient {
  readonly limit = new RateLimit();
  /** How many commits are being polled here, since they share the allowance. */
  pollers = 0;

  private readonly pages = new RecentMap<string, Page>(REMEMBERED_PAGES);
  private turn: Promise<unknown> = Promise.resolve();
  private token?: { value: string | undefined; at: number };

  constructor(
    private readonly system: System,
    private readonly host: Host,
  ) {}

  fetch(project: string, commit: string, signal?: AbortSignal): Promise<Report> {
    const forge = FORGES[this.host.kind];
    const site = this.host.api.replace(/\/api\/v\d+$/, '').replace('://api.', '://');
    const absolute = (url: string) => (url.startsWith('/') ? new URL(url, site).href : url);
    const result = this.turn.then(async () => {
      const { checks, pushed } = await forge.fetch(this.api(signal), project, commit);
      return {
        checks: checks.map((check) => ({ ...check, url: absolute(check.url) })),
        pushed,
        url: `${site}/${forge.commitPage(project, commit)}`,
      };
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  forgetToken(): void {
    this.token = undefined;
  }

  private api(signal: AbortSignal | undefined): Api {
    return {
      list: async <T>(path: string, extract: (body: unknown) => T[], hasMore?: HasMore) => {
        const all: T[] = [];
        let url: URL | undefined = new URL(this.host.api + path);
        for (let count = 0; url; count++) {
          if (count === MOST_PAGES) throw new Error(`more than the limit of ${MOST_PAGES} pages`);
          let page: Page | undefined = this.pages.get(url.href);
          const response = await this.get(url, page?.etag, signal);
          if (!page || response.status !== 304) {
            const items = extract(this.parse(response));
            const more =
              items.length > 0 && hasMore?.(items, all.length + items.length, response.headers);
            const next: URL | undefined =
              nextLink(response, url) ?? (more ? followingPage(url) : undefined);
            page = { etag: response.headers.etag, items, next };
          }
          if (page.etag) this.pages.set(url.href, page);
          all.push(...(page.items as T[]));
          url = page.next;
        }
        return all;
      },
    };
  }

  private parse({ body }: HttpResponse): unknown {
    try {
      return body.trim() === '' ? null : parseJson(body);
    } catch (error) {
      const reason = error instanceof SyntaxError ? 'it is not JSON; check api' : messageOf(error);
      throw new Error(`cannot read the answer of ${this.host.name}: ${reason}`, { cause: error });
    }
  }

  private async get(first: URL, etag: string | undefined, signal?: AbortSignal) {
    const { clock, http } = this.system;
    const { name, kind, api, caFile } = this.host;
    const token = await this.currentToken();
    const headers = {
      'User-Agent': 'tmux-statusd',
      ...FORGES[kind].headers(token),
      ...(etag && { 'If-None-Match': etag }),
    };
    for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      if (url.origin !== new URL(api).origin) {
        throw new Error(`${name} pointed to ${url.origin}, which is not followed; check api`);
      }
      const blocked = this.limit.blockedUntil(clock.now());
      if (blocked) throw new RateLimited(name, blocked);
      const response = await http({ url, headers, caFile, signal }).catch((error: unknown) => {
        const cure = /CERT|SIGNATURE/.test(codeOf(error) ?? '')
          ? '; set ca_file for this host'
          : '';
        throw new Error(
          `cannot reach ${name}: ${messageOf(error) || (codeOf(error) ?? '')}${cure}`,
        );
      });
      if (this.limit.observe(response, clock.now())) {
        throw new RateLimited(name, this.limit.blockedUntil(clock.now()) ?? clock.now());
      }
      const { status, headers: received } = response;
      if (status === 200 || status === 304) return response;
      if (status >= 400 || !received.location) throw this.refusal(response, token !== undefined);
      url = new URL(received.location, url);
    }
    throw new Error(`${name} redirected more than ${MOST_REDIRECTS} times`);
  }

  private refusal({ status, headers }: HttpResponse, hadToken: boolean): Refusal {
    const { name, kind } = this.host;
    const signIn = `${FORGES[kind].signIn(name)}, or set token_env under [ci.hosts."${name}"]`;
    let advice: string;
    if (headers['x-github-sso']) {
      advice = "authorise the token for the organisation's single sign-on";
    } else if (status === 401 && hadToken) advice = `the token was rejected; ${signIn}`;
    else if (![401, 403, 404].includes(status)) advice = 'it will be asked again';
    else if (hadToken) advice = "the token may not read this repository's checks";
    else advice = `a private repository needs a token; ${signIn}`;
    if (status === 401) this.forgetToken();
    return new Refusal(`${name} answered ${status}: ${advice}`, status);
  }

  private async currentToken(): Promise<string | undefined> {
    const now = this.system.clock.now();
    if (!this.token || (!this.token.value && now - this.token.at > MISSING_TOKEN_TTL_MS)) {
      this.token = { value: await findToken(this.system, this.host), at: now };
    }
    return this.token.value;
  }
}

/** The one client for each host. */
export function createClients(system: System): (host: Host) => ForgeClient {
  const clients = new Map<string, ForgeClient>();
  return (host) => {
    const key = JSON.stringify(host);
    const client = clients.get(key) ?? new ForgeClient(system, host);
    clients.set(key, client);
    return client;
  };
}
